// Command logs turns what etcd's Raft logs under the build tag with_tla into events of Logged.tla.
//
//	go run ./examples/etcd/logs raft.ndjson | tlacover validate examples/etcd/logs/Logged.prepared -
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
)

//go:generate sh prepare.sh Logged.cfg Logged.prepared

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: logs FILE")
		os.Exit(2)
	}
	file, err := os.Open(os.Args[1])
	if err == nil {
		err = convert(os.Args[1], file, os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// convert writes nothing unless it can convert all, since a part of a log would be accepted.
func convert(name string, in io.Reader, out io.Writer) error {
	var converted []byte
	lines := bufio.NewScanner(in)
	for number := 1; lines.Scan(); number++ {
		var logged struct{ Event *line }
		var e event
		err := json.Unmarshal(lines.Bytes(), &logged)
		if err == nil && logged.Event != nil {
			e, err = logged.Event.event()
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
		if e != nil {
			e["source"] = fmt.Sprintf("%s:%d", name, number)
			text, err := json.Marshal(e)
			if err != nil {
				return err
			}
			converted = append(append(converted, text...), '\n')
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	_, err := out.Write(converted)
	return err
}
