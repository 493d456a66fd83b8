use std::net::Ipv4Addr;
use std::str::FromStr;

use apifault::ApiError;
use apifault::catalog::Catalog;
use apifault::reference::Reference;
use axum::Router;
use serde_json::Value;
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

    pub fn catalog(self) -> Catalog {
        match self {
            Self::BabySea => babysea::Error::catalog(),
            Self::Beatra => beatra::Error::catalog(),
            Self::Bluefly => bluefly::Error::catalog(),
            Self::Queue => queue::Error::catalog(),
        }
    }

    pub fn reference(self) -> Reference {
        Reference::new(format!("{} errors", self.name()), self.catalog())
    }

    pub fn openapi(self) -> Value {
        let spec = match self {
            Self::BabySea => serde_json::to_value(babysea::openapi()),
            Self::Beatra => serde_json::to_value(beatra::openapi()),
            Self::Bluefly => serde_json::to_value(bluefly::openapi()),
            Self::Queue => serde_json::to_value(queue::openapi()),
        };
        spec.expect("a spec has only string keys")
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
        let (listener, url) = listen(0).await?;
        tokio::spawn(axum::serve(listener, self.app()).into_future());
        Ok(url)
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

/// Binds a loopback port, any free one for 0, and returns its URL too.
pub async fn listen(port: u16) -> std::io::Result<(TcpListener, String)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    let url = format!("http://{}", listener.local_addr()?);
    Ok((listener, url))
}
