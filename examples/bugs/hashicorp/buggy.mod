module bugs/hashicorp

go 1.25

require github.com/tlacover/tlacover v0.0.0

require github.com/hashicorp/raft v0.1.0

require github.com/armon/go-metrics v0.4.1 // indirect

require github.com/hashicorp/go-msgpack v0.5.5 // indirect

require (
	github.com/hashicorp/go-immutable-radix v1.0.0 // indirect
	github.com/hashicorp/golang-lru v0.5.0 // indirect
)

replace github.com/tlacover/tlacover => ../third_party/tlacover
