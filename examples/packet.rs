//! Reads a length-prefixed packet. invar proves every subscript but one, which really can panic.

const HEADER: usize = 2;

pub fn payload(packet: &[u8]) -> Option<&[u8]> {
    if packet.len() < HEADER {
        return None;
    }
    let length = usize::from(packet[1] & 0x3f);
    let end = HEADER + length;
    if end > packet.len() {
        return None;
    }
    Some(&packet[HEADER..end])
}

pub fn kind(tag: u8) -> &'static str {
    let names = ["data", "ack", "ping", "pong", "close"];
    let code = usize::from(tag & 7);
    names[code]
}
