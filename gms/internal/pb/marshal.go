// Package pb holds the protobuf messages that GMS stores and sends. Run
// tools/generate-proto after changing a .proto file.
package pb

import "google.golang.org/protobuf/proto"

// Marshal encodes a message that has no string field, which cannot fail.
func Marshal(m proto.Message) []byte {
	data, err := proto.Marshal(m)
	if err != nil {
		panic(err)
	}
	return data
}
