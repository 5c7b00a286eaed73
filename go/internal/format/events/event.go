// Package events reads and writes the traces of real runs: one event on each line, in the NDJSON of
// Cirstea, Kuppe, Loillier and Merz. It also reads ITF and TLC's JSON as events. docs/validation.md has the format.
package events

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/tla"
)

// An Event is what a trace says of one step. Its values have no types yet, and the zero Value is one that is not given.
type Event struct {
	File string
	Line int
	// Source is where a converter says that the line came from, or "".
	Source  string
	Dialect loose.Dialect
	// Bytes is about how much memory the event takes.
	Bytes int
	// State is the number of an ITF state, or -1. With IsInitial, no step leads to it.
	State     int
	IsInitial bool

	// Action is "" if the step may be any, or none. With IsHint, it need not name an action.
	Action string
	IsHint bool
	// Arguments come by position, and Bound by name. Picks follow Arguments, each as the list of its values.
	Arguments, Picks []tla.Value
	Bound            map[string]tla.Value
	// Before gives variables' values as the event begins, and Changes as it ends.
	Before, Changes []Change

	Timing     Timing
	Start, End Time
}

// Place returns FILE:LINE, or the event's source.
func (e *Event) Place() string {
	if e.Source != "" {
		return e.Source
	}
	if e.State >= 0 {
		return fmt.Sprintf("%s:%d, state %d", e.File, e.Line, e.State)
	}
	return fmt.Sprintf("%s:%d", e.File, e.Line)
}

// Origin returns the file and line of the event's source if that has the form FILE:LINE, or else its own.
func (e *Event) Origin() (file string, line int) {
	at := strings.LastIndexByte(e.Source, ':')
	if line, err := strconv.Atoi(e.Source[at+1:]); err == nil && at > 0 {
		return e.Source[:at], line
	}
	return e.File, e.Line
}

// Values lists the event's arguments, and those of its operations with their paths.
func (e *Event) Values() []tla.Value {
	all := slices.AppendSeq(slices.Concat(e.Arguments, e.Picks), maps.Values(e.Bound))
	for _, change := range slices.Concat(e.Before, e.Changes) {
		for _, o := range change.Operations {
			all = append(append(all, o.Path...), o.Args...)
		}
	}
	return all
}

// A Change gives a variable's next value, by operations on its current one.
type Change struct {
	Variable   string
	Operations []Operation
}

// An Operation applies to the part of a value that its Path leads to.
type Operation struct {
	Name       string
	Path, Args []tla.Value
}

// The names of operations.
const (
	Update               = "Update"
	AddElement           = "AddElement"
	AddElements          = "AddElements"
	RemoveElement        = "RemoveElement"
	Clear                = "Clear"
	AppendElement        = "AppendElement"
	AddElementToBag      = "AddElementToBag"
	RemoveElementFromBag = "RemoveElementFromBag"
	ClearBag             = "ClearBag"
	ResetKey             = "ResetKey"
	SetKey               = "SetKey"
	UpdateRec            = "UpdateRec"
	AddInteger           = "AddInteger"
	SubInteger           = "SubInteger"
	Unchanged            = "Unchanged"
	Init                 = "Init"
	InitRec              = "InitRec"
)

// aliases are other names that the format's own library has for operations.
var aliases = map[string]string{"Add": AddInteger, "Sub": SubInteger, "AddToBag": AddElementToBag, "RemoveFromBag": RemoveElementFromBag}

// Stuttering is the event of a step that changes nothing, unless the spec has an action of that name.
const Stuttering = "Stuttering"

// arities gives the number of arguments. One that takes none may be given any, as by the format's own library.
var arities = map[string]int{
	Update: 1, AddElement: 1, AddElements: 1, RemoveElement: 1, Clear: 0, AppendElement: 1, AddElementToBag: 1,
	RemoveElementFromBag: 1, ClearBag: 0, ResetKey: 1, SetKey: 2, UpdateRec: 1, AddInteger: 1, SubInteger: 1, Unchanged: 0,
	Init: 0, InitRec: 0,
}

// Assign returns the change that gives a variable, or a part of it, a value.
func Assign(variable string, value tla.Value, path ...tla.Value) Change {
	return Change{variable, []Operation{{Update, path, []tla.Value{value}}}}
}

// A Timing tells what is known of when an event took effect.
type Timing int

// The timings.
const (
	// Untimed and Clocked events take effect one after another: in the order of their lines, or of their clocks.
	Untimed Timing = iota
	Clocked
	// Timed is at some moment from Start to End.
	Timed
	// Unfinished is at any moment from Start on, or never.
	Unfinished
)

// A Time is a number in any unit, with nine decimals.
type Time struct {
	Whole     int64
	Billionth int32
}

// The ends of time.
var (
	Dawn  = Time{Whole: math.MinInt64}
	Never = Time{Whole: math.MaxInt64}
)

// Compare orders times.
func (t Time) Compare(other Time) int {
	return cmp.Or(cmp.Compare(t.Whole, other.Whole), cmp.Compare(t.Billionth, other.Billionth))
}
