//! Tests and measurements that drive the real binary.
