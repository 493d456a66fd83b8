//! The published facts about each service's codes, which the enums are tested against.

use apifault_examples::Service;

#[derive(Debug, serde::Deserialize)]
pub struct Row {
    pub code: String,
    #[serde(rename = "type")]
    pub error_type: Option<String>,
    pub status: u16,
    pub retryable: bool,
    pub group: Option<String>,
}

pub fn of(service: Service) -> Vec<Row> {
    let path = format!("{}/data/catalogs/{}.json", env!("CARGO_MANIFEST_DIR"), service.name());
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}
