//! A loopback server that answers with given bytes, to do what no framework would.

use std::sync::{Arc, Mutex};

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::task::JoinHandle;

#[derive(Clone)]
pub enum Answer {
    /// Writes this, which may be nothing, and closes the connection.
    Close(String),
    /// Writes this and keeps the connection open.
    Stall(String),
}

impl Answer {
    /// `headers` is zero or more lines, each ending in CRLF.
    pub fn http(status: u16, headers: &str, body: &str) -> Self {
        let length = body.len();
        Self::Close(format!(
            "HTTP/1.1 {status} X\r\nconnection: close\r\ncontent-length: {length}\r\n{headers}\r\n{body}"
        ))
    }
}

pub struct Scripted {
    pub url: String,
    requests: Arc<Mutex<Vec<String>>>,
    task: JoinHandle<()>,
}

impl Scripted {
    /// Gives the answers in turn, and the last one from then on.
    pub async fn start(answers: impl Into<Vec<Answer>>) -> Self {
        let (listener, url) = apifault_examples::listen(0).await.unwrap();
        let (answers, requests) = (answers.into(), Arc::new(Mutex::new(Vec::new())));
        let seen = Arc::clone(&requests);
        let task = tokio::spawn(async move {
            let mut stalled = Vec::new();
            for turn in 0.. {
                let mut stream = BufReader::new(listener.accept().await.unwrap().0);
                let request = read_request(&mut stream).await;
                seen.lock().unwrap().push(request);
                let answer = &answers[turn.min(answers.len() - 1)];
                let (Answer::Close(bytes) | Answer::Stall(bytes)) = answer;
                // The client may stop reading early.
                let _ = stream.write_all(bytes.as_bytes()).await;
                stalled.extend(matches!(answer, Answer::Stall(_)).then_some(stream));
            }
        });
        Self { url, requests, task }
    }

    /// Each request so far, head and body.
    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    /// Frees the server's socket, which otherwise stays open until the test ends.
    pub fn stop(&self) {
        self.task.abort();
    }
}

async fn read_request(stream: &mut BufReader<TcpStream>) -> String {
    let mut text = String::new();
    while !text.ends_with("\r\n\r\n") && stream.read_line(&mut text).await.unwrap() > 0 {}
    if text.contains("transfer-encoding: chunked") {
        while !text.ends_with("\n0\r\n\r\n") && stream.read_line(&mut text).await.unwrap() > 0 {}
    }
    let length = text.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    stream.take(length.unwrap_or(0)).read_to_string(&mut text).await.unwrap();
    text
}
