module bugs/etcd

go 1.25

require github.com/tlacover/tlacover v0.0.0

require go.etcd.io/raft/v3 v3.6.0

require (
	github.com/gogo/protobuf v1.3.2 // indirect
	github.com/golang/protobuf v1.5.4 // indirect
	google.golang.org/protobuf v1.33.0 // indirect
)

replace github.com/tlacover/tlacover => ../third_party/tlacover
