//! A client that falls behind with its replies, on a real socket and with the time in the test's hands.

use std::net::{TcpListener, TcpStream};

use nix::sys::epoll::EpollFlags;
use nix::sys::socket::{getsockopt, sockopt};

use super::{Duration, Instant, Model, ServerOptions, Size};
use crate::clients::lcdproc::client_socket::ClientSocket;

/// The server's end, which owes far more replies than a socket holds, and the client's.
fn behind(model: &mut Model, now: Instant) -> (ClientSocket, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let mut connection = ClientSocket::new(listener.accept().unwrap().0, model).unwrap();
    assert_eq!(connection.interest(), EpollFlags::EPOLLIN);
    let echo = format!("test_func {}", "x".repeat(8000));
    for _ in 0..150 {
        model.run_line(connection.id(), Ok(echo.clone().into()), now);
    }
    connection.send(model, now);
    (connection, client)
}

#[test]
fn a_client_that_does_not_read_has_its_commands_wait_for_five_seconds() {
    let (mut model, start) = (Model::new(Size { cols: 8, rows: 2 }, ServerOptions::default()), Instant::now());
    let (mut connection, _client) = behind(&mut model, start);
    let takes_commands = [0, 4999, 5000].map(|millis| {
        connection.send(&mut model, start + Duration::from_millis(millis));
        assert!(connection.interest().contains(EpollFlags::EPOLLOUT));
        connection.interest().contains(EpollFlags::EPOLLIN)
    });
    assert_eq!(takes_commands, [false, false, true]);
    assert_eq!(getsockopt(&connection, sockopt::KeepAlive), Ok(true), "one that has lost power would stay for ever");
}

#[test]
fn a_client_that_has_left_has_five_seconds_to_read_its_last_replies() {
    let (mut model, start) = (Model::new(Size { cols: 8, rows: 2 }, ServerOptions::default()), Instant::now());
    let (mut connection, _client) = behind(&mut model, start);
    connection.leave(&mut model);
    let is_finished = [4999, 5000].map(|millis| {
        connection.send(&mut model, start + Duration::from_millis(millis));
        assert!(!connection.interest().contains(EpollFlags::EPOLLIN));
        connection.is_finished()
    });
    assert_eq!(is_finished, [false, true]);
}
