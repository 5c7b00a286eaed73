// Seededserver prints node/requests.go with bugs that the fault test must catch.
// The server's variable GMS_BUG picks one.
//
//	seededserver FILE
package main

import (
	"fmt"
	"os"
	"strings"
)

const (
	anchor = "func (n *Node) Request(id RequestID, command *pb.Command) {\n"
	bugs   = `	switch op := command.GetOp(); {
	// A replica that believes it leads answers from its own store.
	case bug == "stale-read" && op == pb.Command_GET && n.role() == pb.Status_LEADER:
		n.reply(id, resultOf(n.machine.store.Read(command)))
		return
	// A commit misses the writes since its start.
	case bug == "lost-update" && op == pb.Command_COMMIT:
		command.Revision = max(command.Revision, n.machine.store.Read(&pb.Command{Op: pb.Command_BEGIN}).Revision)
	// A transaction reads the latest value in place of its snapshot's.
	case bug == "read-skew" && op == pb.Command_GET_AT:
		command.Op = pb.Command_GET
	// A write shows as soon as its commit is asked for.
	case bug == "dirty-read" && op == pb.Command_COMMIT:
		for _, w := range command.Writes {
			dirty[string(w.Key)] = w.Value
		}
	case bug == "dirty-read" && op == pb.Command_GET_AT && dirty[string(command.Key)] != nil:
		n.reply(id, resultOf(&pb.Result{Code: pb.Code_OK, Value: dirty[string(command.Key)]}))
		return
	}
`
	globals = `
var bug, dirty = os.Getenv("GMS_BUG"), map[string][]byte{}
`
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: seededserver FILE")
		os.Exit(2)
	}
	if err := plant(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "seededserver:", err)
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
	_, err = os.Stdout.WriteString(strings.NewReplacer(anchor, anchor+bugs, "import (\n", "import (\n\t\"os\"\n").Replace(string(source)) + globals)
	return err
}
