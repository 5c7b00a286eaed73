package page

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/tla"
)

// A function is split into a row for each key if its text is wider, unless it has more keys.
const maxRowWidth, maxKeys = 60, 100

type row struct {
	Place    string `json:"place"`
	Expected string `json:"expected"`
	Actual   string `json:"actual"`
	// Changed is set if the step changed the place, and Unread if Actual is a reason, not a value.
	Changed bool `json:"changed,omitempty"`
	Differs bool `json:"differs,omitempty"`
	Unread  bool `json:"unread,omitempty"`
}

type comparison struct {
	before, want, got tla.Value
	// instead says why got is not known.
	instead string
}

func (c comparison) appendRows(rows []row, place string) []row {
	r := row{place, c.want.String(), c.got.String(), !c.before.Equal(c.want), !c.got.Equal(c.want), c.instead != ""}
	keys := c.want.Keys()
	canSplit := len(keys) > 0 && slices.EqualFunc(keys, c.got.Keys(), tla.Value.Equal)
	if !canSplit || !r.Differs && (len(r.Expected) <= maxRowWidth || len(keys) > maxKeys) {
		if r.Unread {
			r.Actual = c.instead
		}
		return append(rows, r)
	}
	for _, key := range keys {
		part := c
		part.before, _ = c.before.At(key)
		part.want, _ = c.want.At(key)
		part.got, _ = c.got.At(key)
		rows = part.appendRows(rows, place+notation.Selector(key))
	}
	return rows
}
