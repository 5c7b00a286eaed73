// Stalereads prints node/requests.go with a bug that the fault test must catch:
// a replica that believes it leads answers reads from its own store.
//
//	stalereads FILE
package main

import (
	"fmt"
	"os"
	"strings"
)

const (
	anchor = "func (n *Node) Request(id RequestID, command *pb.Command) {\n"
	bug    = `	if command.GetOp() == pb.Command_GET && n.role() == pb.Status_LEADER {
		n.reply(id, &pb.Response{Body: &pb.Response_Result{Result: n.machine.store.Apply(command)}})
		return
	}
`
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: stalereads FILE")
		os.Exit(2)
	}
	if err := plant(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "stalereads:", err)
		os.Exit(1)
	}
}

func plant(path string) error {
	source, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if strings.Count(string(source), anchor) != 1 {
		return fmt.Errorf("%s does not hold this line exactly once:\n%s", path, anchor)
	}
	_, err = os.Stdout.WriteString(strings.Replace(string(source), anchor, anchor+bug, 1))
	return err
}
