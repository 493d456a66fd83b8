//! Prints a service's error reference, its OpenAPI spec or a client.

use std::io::Write;

use anyhow::bail;
use apifault_examples::Service;

const USAGE: &str = "usage: reference <babysea|beatra|bluefly|queue> <markdown|json|html|openapi|typescript|typescript-client|python>";

fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [service, format] = &*arguments else { bail!(USAGE) };
    let service: Service = service.parse()?;
    let text = match &**format {
        "markdown" => service.reference().to_markdown(),
        "json" => service.reference().to_json(),
        "html" => service.reference().to_html(),
        "typescript" => service.reference().to_typescript(),
        "typescript-client" => service.reference().to_typescript_client(),
        "python" => service.reference().to_python(),
        "openapi" => format!("{:#}\n", service.openapi()),
        _ => bail!("unknown format {format:?}\n{USAGE}"),
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}
