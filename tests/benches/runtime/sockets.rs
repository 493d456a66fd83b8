//! The logged error again, over loopback sockets: one thread serves, and one calls.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use axum::Router;

use crate::harness::{Bench, Case, case};
use crate::ids::{Counter, Uuid};
use crate::service::{PATH, by_hand, with_apifault};

/// Each has one request under way at a time.
const CONNECTIONS: usize = 16;

fn serve(router: Router) -> Vec<BufReader<TcpStream>> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    listener.set_nonblocking(true).unwrap();
    std::thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(listener).unwrap();
            axum::serve(listener, router.with_state::<()>(())).await
        })
    });
    (0..CONNECTIONS).map(|_| BufReader::new(TcpStream::connect(address).unwrap())).collect()
}

fn read_a_404(connection: &mut BufReader<TcpStream>) {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        assert!(connection.read_line(&mut head).unwrap() > 0);
    }
    assert!(head.starts_with("HTTP/1.1 404"));
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    connection.read_exact(&mut vec![0; length.unwrap()]).unwrap();
}

fn one_request_on_each_connection(name: &str, router: Router) -> Case<'_> {
    let request = format!("GET {PATH} HTTP/1.1\r\nhost: localhost\r\n\r\n");
    let connections = RefCell::new(serve(router));
    case(name, move || {
        let mut connections = connections.borrow_mut();
        for connection in connections.iter_mut() {
            connection.get_mut().write_all(request.as_bytes()).unwrap();
        }
        connections.iter_mut().for_each(read_a_404);
    })
}

pub fn run(bench: &Bench) {
    let routers = [
        ("apifault", with_apifault()),
        ("by hand, with a UUID", by_hand(Uuid)),
        ("by hand, with a counter", by_hand(Counter)),
    ];
    let cases = routers.clone().map(|(name, router)| one_request_on_each_connection(name, router));
    for ((name, _), nanoseconds) in routers.iter().zip(bench.group("over sockets", &cases)) {
        println!("  {name}: {:.0} errors a second", CONNECTIONS as f64 * 1e9 / nanoseconds);
    }
}
