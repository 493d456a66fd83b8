use apifault::ApiError;
use apifault::reference::Reference;
use apifault_examples::Service;
use apifault_tests::{http_client, rows};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde_json::{Value, json};

const NASTY: &str = "a | b `c` <script>alert(1)</script> *d* [e](f) &amp; \\|";

#[derive(Debug, ApiError)]
#[api(status = 400, docs_url = "/errors#{code}")]
#[expect(dead_code, reason = "only the catalog is used")]
enum Awkward {
    #[doc = "a | b `c` <script>alert(1)</script> *d* [e](f) &amp; \\|"]
    #[api(code = "x\" onclick=\"|`", group = "<b>\ngroup</b>")]
    Text,
    #[deprecated]
    #[api(retryable_if = sometimes)]
    Old,
    #[api(public_as = Old)]
    SecretName,
}

fn sometimes(_: &Awkward) -> bool {
    true
}

fn reference() -> Reference {
    Reference::new("<i>Title</i>", Awkward::catalog())
}

#[test]
fn markdown_renders_as_the_same_text() {
    let page = reference().to_markdown();
    let (mut cells, mut text) = (Vec::new(), String::new());
    for event in Parser::new_ext(&page, Options::all() - Options::ENABLE_SMART_PUNCTUATION) {
        match event {
            Event::Start(Tag::TableCell | Tag::Heading { .. }) => text.clear(),
            Event::End(TagEnd::TableCell | TagEnd::Heading(_)) => cells.push(text.clone()),
            Event::Text(piece) | Event::Code(piece) => text.push_str(&piece),
            Event::InlineHtml(tag) if &*tag == "<br>" => text.push('\n'),
            Event::InlineHtml(tag) | Event::Html(tag) => panic!("{tag} is markup"),
            _ => {}
        }
    }
    let head = ["Code", "Type", "Status", "Retryable", "Description"];
    let expected = [
        &["<i>Title</i>", "<b>\ngroup</b>"][..],
        &head,
        &["x\" onclick=\"|`", "text", "400", "no", NASTY, "Other"],
        &head,
        &["old", "old", "400", "sometimes", "Deprecated. Old"],
    ];
    assert_eq!(cells, expected.concat());

    let example = page.split("```json\n").nth(1).unwrap().split("\n```").next().unwrap();
    assert_eq!(serde_json::from_str::<Value>(example).unwrap()["error"]["message"], NASTY);
}

#[test]
fn html_has_anchors_and_no_markup_of_the_users() {
    let page = reference().to_html();
    assert!(page.contains(
        "<article id=\"x&quot; onclick=&quot;|`\">\n<h3><a href=\"#x%22%20onclick%3D%22%7C%60\">"
    ));
    assert!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt; *d* [e](f) &amp;amp;"));
    assert!(page.contains("old</a> <mark>Deprecated</mark>"));
    for markup in ["<script", "<i>", "<b>", "onclick=\"", "src=", "<link", "url("] {
        assert!(!page.contains(markup), "{markup}");
    }
}

#[test]
fn json_has_every_fact() {
    let document: Value = serde_json::from_str(&reference().to_json()).unwrap();
    assert_eq!(document["errors"][0]["description"], NASTY);
    let example =
        json!({ "error": { "code": "old", "type": "old", "message": "Old", "retryable": false } });
    let expected = json!({
        "code": "old", "type": "old", "status": 400, "retryable": null, "retry": "conditional",
        "description": "Old", "group": null, "deprecated": true, "docs_url": "/errors#old", "example": example,
    });
    assert_eq!(document["errors"][1], expected);
}

#[test]
fn internal_variants_appear_nowhere() {
    let beatra = Service::Beatra;
    let pages = [reference(), beatra.reference()]
        .into_iter()
        .flat_map(|r| [r.to_markdown(), r.to_html(), r.to_json()]);
    for page in pages.chain([beatra.openapi().to_string()]) {
        assert!(
            ["secret", "deadlock", "exhausted"]
                .iter()
                .all(|word| !page.to_lowercase().contains(word))
        );
    }
}

#[tokio::test]
async fn each_services_docs_url_leads_to_its_entry() {
    for service in Service::ALL {
        let url = service.spawn().await.unwrap();
        let page =
            http_client().get(format!("{url}/errors")).send().await.unwrap().text().await.unwrap();
        for row in rows::of(service) {
            assert_eq!(
                service.catalog().get(&row.code).unwrap().docs_url(),
                Some(format!("/errors#{}", row.code))
            );
            assert_eq!(page.matches(&format!("id=\"{}\"", row.code)).count(), 1);
        }
    }
}
