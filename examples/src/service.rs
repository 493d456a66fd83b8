use std::net::Ipv4Addr;
use std::str::FromStr;

use apifault::catalog::Catalog;
use apifault::contract::{Contract, ContractBuilder};
use apifault::reference::Reference;
use axum::Router;
use serde_json::{Value, json};
use tokio::net::TcpListener;

use crate::{babysea, beatra, bluefly, queue};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Service {
    BabySea,
    Beatra,
    Bluefly,
    Queue,
}

impl Service {
    pub const ALL: [Self; 4] = [Self::BabySea, Self::Beatra, Self::Bluefly, Self::Queue];

    pub fn name(self) -> &'static str {
        match self {
            Self::BabySea => "babysea",
            Self::Beatra => "beatra",
            Self::Bluefly => "bluefly",
            Self::Queue => "queue",
        }
    }

    pub fn contract(self) -> Contract {
        self.contract_with(|builder| builder)
    }

    fn contract_with(self, settings: fn(ContractBuilder) -> ContractBuilder) -> Contract {
        let builder = match self {
            Self::BabySea => babysea::contract(),
            Self::Beatra => beatra::contract(),
            Self::Bluefly => bluefly::contract(),
            Self::Queue => queue::contract(),
        };
        settings(builder).build().expect("no code has two meanings")
    }

    pub fn catalog(self) -> Catalog {
        self.contract().catalog()
    }

    pub fn reference(self) -> Reference {
        self.contract().reference()
    }

    pub fn openapi(self) -> Value {
        self.spec_of(&self.contract())
    }

    /// The spec for callers who want a route's codes as a closed list.
    pub fn openapi_with_known_codes_only(self) -> Value {
        self.spec_of(&self.contract_with(|builder| builder.known_codes_only(true)))
    }

    fn spec_of(self, contract: &Contract) -> Value {
        match self {
            Self::BabySea => json!(babysea::openapi(contract)),
            Self::Beatra => json!(beatra::openapi(contract)),
            Self::Bluefly => json!(bluefly::openapi(contract)),
            Self::Queue => json!(queue::openapi(contract)),
        }
    }

    pub fn app(self) -> Router {
        match self {
            Self::BabySea => babysea::app(),
            Self::Beatra => beatra::app(),
            Self::Bluefly => bluefly::app(),
            Self::Queue => queue::app(),
        }
    }

    /// Serves in the background on a free port, and returns the URL.
    pub async fn spawn(self) -> std::io::Result<String> {
        spawn(self.app()).await
    }
}

impl FromStr for Service {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> anyhow::Result<Self> {
        let service = Self::ALL.into_iter().find(|service| service.name() == name);
        service.ok_or_else(|| {
            anyhow::anyhow!("unknown service {name:?}; use babysea, beatra, bluefly or queue")
        })
    }
}

/// As [`Service::spawn`], for any app.
pub async fn spawn(app: Router) -> std::io::Result<String> {
    let (listener, url) = listen(0).await?;
    tokio::spawn(axum::serve(listener, app).into_future());
    Ok(url)
}

/// Binds a loopback port, any free one for 0, and returns its URL too.
pub async fn listen(port: u16) -> std::io::Result<(TcpListener, String)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    let url = format!("http://{}", listener.local_addr()?);
    Ok((listener, url))
}
