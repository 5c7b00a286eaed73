package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/internal/backup"
	"github.com/tlacover/tlacover/gms/vr"
)

func listCommand() *cobra.Command {
	var after string
	var limit int
	command := clientCommand("list [PREFIX]", "Print keys and their values, in order", func(_ context.Context, in invocation) error {
		if limit < 0 {
			return usageErrorf("--limit is negative: %d", limit)
		}
		return list(in, append(in.args, "")[0], after, cmp.Or(limit, math.MaxInt))
	})
	command.Args = cobra.MaximumNArgs(1)
	command.Flags().StringVar(&after, "after", "", "begin after this key")
	command.Flags().IntVar(&limit, "limit", 0, "stop after so many keys (default: all)")
	return command
}

func list(in invocation, prefix, after string, limit int) error {
	out := bufio.NewWriter(in.stdout)
	for {
		ctx, cancel := in.limited()
		page, more, err := in.client.List(ctx, prefix, after, limit)
		cancel()
		for _, pair := range page {
			after, limit = pair.Key, limit-1
			fmt.Fprintln(out, word(pair.Key), word(string(pair.Value)))
		}
		if err = errors.Join(err, out.Flush()); err != nil || !more {
			return err
		} else if limit == 0 {
			fmt.Fprintln(in.command.ErrOrStderr(), "gms: there are more; go on with --after", word(after))
			return nil
		}
	}
}

func backupCommand() *cobra.Command {
	return patientCommand("backup FILE", "Save all keys and values as they are at one moment", time.Minute, func(ctx context.Context, in invocation) error {
		path := in.args[0]
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists; choose another name, or remove it", path)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		folder, err := os.Open(filepath.Dir(path))
		if err != nil {
			return err
		}
		defer folder.Close()
		draft, err := os.CreateTemp(folder.Name(), ".gms-backup-*")
		if err != nil {
			return err
		}
		defer os.Remove(draft.Name())
		if err := errors.Join(in.client.Backup(ctx, draft), draft.Sync(), draft.Close()); err != nil {
			return err
		}
		return errors.Join(os.Rename(draft.Name(), path), folder.Sync())
	})
}

// readBackup returns the snapshot that a new cluster starts from.
func readBackup(path string) (vr.Snapshot, error) {
	file, err := os.Open(path)
	if err != nil {
		return vr.Snapshot{}, err
	}
	defer file.Close()
	data, err := backup.Read(file)
	if err != nil {
		return vr.Snapshot{}, fmt.Errorf("%s: %w", path, err)
	}
	return vr.Snapshot{Last: vr.Viewstamp{Position: 1}, Data: data}, nil
}
