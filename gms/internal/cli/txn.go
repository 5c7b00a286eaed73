package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/kv"
)

const (
	txnSteps = "get KEY, expect KEY VALUE, put KEY VALUE, delete KEY and commit"

	// maxLine has room for a key and a value that are all escapes.
	maxLine = 5 * (kv.MaxKey + kv.MaxValue)
)

func txnCommand() *cobra.Command {
	command := clientCommand("txn", "Run a transaction, with one step on each line of standard input", runTxn)
	command.Long = command.Short + ".\nThe steps are " + txnSteps + ".\nQuote a word with spaces as in Go. Nothing is written before commit."
	return command
}

func runTxn(ctx context.Context, in invocation) error {
	txn, err := in.client.Begin(ctx)
	if err != nil {
		return err
	}
	lines, writes := bufio.NewScanner(in.command.InOrStdin()), false
	lines.Buffer(nil, maxLine)
	for number := 1; lines.Scan(); number++ {
		words, err := splitWords(strings.TrimPrefix(lines.Text(), "\ufeff"))
		if err != nil {
			return usageErrorf("line %d: %v; nothing was written", number, err)
		} else if len(words) == 0 {
			continue
		}
		if err := runStep(in, txn, words); words[0] == "commit" {
			return err
		} else if err != nil {
			return fmt.Errorf("line %d: %w; nothing was written", number, err)
		}
		writes = writes || words[0] == "put" || words[0] == "delete"
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("cannot read a line of at most %d bytes: %w; nothing was written", maxLine, err)
	} else if writes {
		return errors.New("the input ended without commit; nothing was written")
	}
	return nil
}

func runStep(in invocation, txn *client.Txn, words []string) error {
	ctx, cancel := in.limited()
	defer cancel()
	switch verb, count := words[0], len(words)-1; {
	case verb == "get" && count == 1:
		value, found, err := txn.Get(ctx, words[1])
		if err == nil && found {
			_, err = fmt.Fprintln(in.stdout, word(words[1]), word(string(value)))
		} else if err == nil {
			_, err = fmt.Fprintln(in.stdout, word(words[1]))
		}
		return err
	case verb == "expect" && count == 2:
		value, found, err := txn.Get(ctx, words[1])
		return requireTrue(found && string(value) == words[2], err, "the key does not hold the expected value")
	case verb == "put" && count == 2:
		return txn.Put(words[1], []byte(words[2]))
	case verb == "delete" && count == 1:
		return txn.Delete(words[1])
	case verb == "commit" && count == 0:
		return txn.Commit(ctx)
	}
	return usageErrorf("%.40q is no step; the steps are %s", strings.Join(words, " "), txnSteps)
}
