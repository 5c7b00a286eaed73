module bugs/etcd

go 1.26

require github.com/tlacover/tlacover v0.0.0

require go.etcd.io/raft/v3 v3.7.0

require google.golang.org/protobuf v1.36.11 // indirect

replace github.com/tlacover/tlacover => ../third_party/tlacover
