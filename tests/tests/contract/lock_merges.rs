//! What the lock makes of merged catalogs, merged branches and renamed variants.

use apifault::envelope::{Anthropic, JsonApi, Problem, Standard, SuccessFlag};
use apifault::lock::LockErrorKind::{Breaking, Outdated};
use apifault::lock::Mode::{AcceptBreaking, Update, Verify};
use apifault::reference::Reference;
use apifault::{ApiError, Catalog};

use crate::lock::{FORMAT_1, File, Published};

#[derive(Debug, ApiError)]
#[api(status = 404)]
struct NoItem;

#[derive(Debug, ApiError)]
#[api(status = 404)]
struct Missing;

#[derive(Debug, ApiError)]
#[api(status = 404, code = "no_item", type = "no_item")]
struct NoItemWithId(#[api(detail = "id")] u8);

#[derive(Debug, ApiError)]
#[api(status = 409)]
struct SoldOut;

fn text_of(catalog: &Catalog) -> String {
    let file = File::missing();
    file.passes(catalog, Update);
    file.text()
}

fn all<const N: usize>(catalogs: [Catalog; N]) -> Catalog {
    catalogs.into_iter().try_fold(Catalog::default(), Catalog::merge).unwrap()
}

#[test]
fn a_merge_keeps_each_envelope_and_domain_of_a_code() {
    #[derive(Debug, ApiError)]
    #[api(envelope = Problem)]
    struct V2(#[api(transparent)] NoItem);

    #[derive(Debug, ApiError)]
    #[api(domain = "shop.example")]
    struct OverGrpc(#[api(transparent)] NoItem);

    for second in [V2::catalog(), NoItem::catalog().in_envelope::<Problem>()] {
        let both = all([NoItem::catalog(), second]);
        assert_eq!(both.len(), 1);
        assert!(text_of(&both).contains("application/json or application/problem+json"));
        let client = Reference::new("", both).to_typescript_client();
        assert!(
            client.contains(r#""code": ["error","code"]"#)
                && client.contains(r#""code": ["code"]"#)
        );
    }
    assert!(text_of(&all([NoItem::catalog(), OverGrpc::catalog()])).contains("NOT_FOUND"));
}

#[test]
fn both_sides_of_a_conflict_over_the_whole_file_are_read() {
    // One branch has added a code and saved with CRLF. The other has given a code a detail.
    let ours = text_of(&all([NoItem::catalog(), SoldOut::catalog()]));
    let ours = format!("\u{feff}# Ours.\n{ours}").replace('\n', "\r\n");
    let theirs = text_of(&NoItemWithId::catalog());
    let merged = all([NoItemWithId::catalog(), SoldOut::catalog()]);
    for text in [format!("{ours}{theirs}"), format!("{theirs}{ours}")] {
        let file = File::with(text);
        file.passes(&merged, Verify);
        file.fails(&NoItemWithId::catalog(), &[Verify, Update], Breaking, "\"sold_out\"");
        file.passes(&merged, Update);
        assert_eq!(file.text().replace("# Ours.\n", ""), text_of(&merged));
        assert!(file.text().contains("# Ours.\n"));
    }
}

#[test]
fn a_side_in_an_older_format_keeps_its_codes_and_hides_no_break() {
    let newer = text_of(&Published::catalog());
    let file = File::with(format!("{FORMAT_1}{newer}"));
    let changed = Published::catalog().in_envelope::<Problem>();
    file.fails(&changed, &[Verify, Update], Breaking, "envelope");
    file.passes(&Published::catalog(), Update);
    assert_eq!(file.text().matches(r#""code": "legacy""#).count(), 1);
    assert_eq!(file.text().matches("Withdrawn").count(), 1);
}

#[test]
fn a_variant_can_be_renamed_only_where_callers_cannot_tell() {
    let bare = |catalog: Catalog| catalog.in_envelope::<SuccessFlag>();
    let file = File::with(text_of(&bare(NoItem::catalog())));
    file.passes(&bare(Missing::catalog()), Verify);
    file.fails(&bare(SoldOut::catalog()), &[Verify, Update], Breaking, "removed or renamed");
    file.fails(
        &bare(all([Missing::catalog(), SoldOut::catalog()])),
        &[Verify],
        Outdated,
        "sold_out",
    );
    file.passes(&bare(Missing::catalog()), AcceptBreaking);
    assert_eq!(file.text(), text_of(&bare(Missing::catalog())));

    let sends_a_name: [fn(Catalog) -> Catalog; 2] =
        [Catalog::in_envelope::<Standard>, Catalog::in_envelope::<Anthropic>];
    for named in sends_a_name {
        let file = File::with(text_of(&named(NoItem::catalog())));
        file.fails(&named(Missing::catalog()), &[Verify, Update], Breaking, "removed or renamed");
    }
}

#[test]
fn a_file_from_before_json_api_named_a_parameter_passes() {
    let catalog = NoItem::catalog().in_envelope::<JsonApi>();
    let (today, member) =
        (text_of(&catalog), r#""/errors/0/source/parameter": "query parameter", "#);
    assert!(today.contains(member));
    let file = File::with(today.replace(member, ""));
    file.passes(&catalog, Verify);
    file.passes(&catalog, Update);
    assert_eq!(file.text(), today);
}
