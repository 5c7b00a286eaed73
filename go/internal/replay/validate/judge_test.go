package validate

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
)

// Four.prepared is testdata/specs/Commit.tla with Four.cfg, and Hidden.prepared has --internal Count --environment Prepare too.
// The code below is that spec again, and shares nothing with the search.
const managers = 4

type commitState struct {
	status        [managers]string
	sent, counted uint8
	outcome       string
}

type commitStep struct {
	action  string
	manager int
	next    commitState
}

var commitStart = commitState{status: [managers]string{"working", "working", "working", "working"}, outcome: "open"}

func (s commitState) steps() (all []commitStep) {
	add := func(isEnabled bool, action string, manager int, change func(*commitState)) {
		if next := s; isEnabled {
			change(&next)
			all = append(all, commitStep{action, manager, next})
		}
	}
	for m := range managers {
		add(s.status[m] == "working", "Prepare", m, func(s *commitState) { s.status[m], s.sent = "prepared", s.sent|1<<m })
		add(s.outcome == "open" && s.sent&(1<<m) != 0, "Count", m, func(s *commitState) { s.counted |= 1 << m })
		add(s.outcome != "open", "Learn", m, func(s *commitState) { s.status[m] = s.outcome })
	}
	add(s.outcome == "open" && s.counted == 1<<managers-1, "Commit", -1, func(s *commitState) { s.outcome = "committed" })
	add(s.outcome == "open", "Abort", -1, func(s *commitState) { s.outcome = "aborted" })
	return all
}

// A logged event leaves its action, manager and count open with "" or -1, and its end with never.
type logged struct {
	action                       string
	manager, counted, start, end int
	// before is the count as the event begins, plus 1.
	before int
}

const never = 1 << 30

func (e logged) line(hasTimes bool) string {
	var members []string
	add := func(isGiven bool, format string, value ...any) {
		if isGiven {
			members = append(members, fmt.Sprintf(format, value...))
		}
	}
	update := func(set int) string {
		var names []string
		for m := range managers {
			if set&(1<<m) != 0 {
				names = append(names, fmt.Sprintf(`"m%d"`, m))
			}
		}
		return `"counted": [{"op": "Update", "args": [[` + strings.Join(names, ", ") + "]]}]"
	}
	add(e.action != "", `"event": %q`, e.action)
	add(e.manager >= 0, `"event_args": ["m%d"]`, e.manager)
	add(e.counted >= 0, "%s", update(e.counted))
	add(e.before > 0, `"before": {%s}`, update(e.before-1))
	add(hasTimes, `"start": %d`, e.start)
	add(hasTimes && e.end != never, `"end": %d`, e.end)
	return "{" + strings.Join(members, ", ") + "}\n"
}

// closure adds all states that some actions lead to.
func closure(states []commitState, actions []string) (all []commitState) {
	isKnown := map[commitState]bool{}
	for i := 0; i < len(states); i++ {
		if state := states[i]; !isKnown[state] {
			isKnown[state], all = true, append(all, state)
			for _, step := range state.steps() {
				if slices.Contains(actions, step.action) {
					states = append(states, step.next)
				}
			}
		}
	}
	return all
}

// judge tries every order of the events, with every subset of the unfinished ones. It also returns the most that it could take.
func judge(history []logged, hasHidden bool) (isValid bool, most int) {
	type point struct {
		done  int
		state commitState
	}
	tried := map[point]bool{}
	var internal, environment []string
	if hasHidden {
		internal, environment = []string{"Count", "Prepare"}, []string{"Prepare"}
	}
	var try func(p point, taken int)
	try = func(p point, taken int) {
		if tried[p] {
			return
		}
		tried[p], most = true, max(most, taken)
		deadline := never
		for i, e := range history {
			if p.done&(1<<i) == 0 {
				deadline = min(deadline, e.end)
			}
		}
		isValid = isValid || deadline == never
		for _, state := range closure([]commitState{p.state}, environment) {
			try(point{p.done, state}, taken)
		}
		for i, e := range history {
			if isValid || p.done&(1<<i) != 0 || e.start > deadline || e.before > 0 && e.before-1 != int(p.state.counted) {
				continue
			}
			var own []commitState
			for _, state := range closure([]commitState{p.state}, internal) {
				for _, step := range append(state.steps(), commitStep{"", -1, state}) {
					if (e.action == "" || e.action == step.action) && (e.manager < 0 || e.manager == step.manager) {
						own = append(own, step.next)
					}
				}
			}
			for _, state := range closure(own, internal) {
				if e.counted < 0 || e.counted == int(state.counted) {
					try(point{p.done | 1<<i, state}, taken+1)
				}
			}
		}
	}
	try(point{0, commitStart}, 0)
	return isValid, most
}

// randomHistory logs some of a real run, with times that are off by up to spread, and then spoils a little of it.
func randomHistory(dice *rand.Rand, spread int) (history []logged) {
	state, detail := commitStart, 1+dice.IntN(4)
	for i := range 12 {
		all := state.steps()
		step := all[dice.IntN(len(all))]
		if step.action == "Abort" && i < 8 {
			step = all[0]
		}
		counted := state.counted
		state = step.next
		e := logged{step.action, -1, -1, 100 + 10*i - dice.IntN(1+spread), 100 + 10*i + dice.IntN(1+spread), 0}
		if dice.IntN(4*detail) == 0 {
			e.before = 1 + int(counted)
		}
		if dice.IntN(detail) == 0 {
			e.manager = step.manager
		}
		if dice.IntN(4*detail) == 0 {
			e.counted = int(state.counted)
		}
		switch dice.IntN(20) {
		case 0:
			e.action, e.manager = "", -1
		case 1:
			e.action, e.manager = []string{"Prepare", "Count", "Learn"}[dice.IntN(3)], dice.IntN(managers)
		case 2:
			e.counted = dice.IntN(1 << managers)
		}
		if spread > 0 && i > 0 && dice.IntN(4) == 0 {
			e.end = never
		}
		history = append(history, e)
	}
	return history
}

// namedLate names some managers only in unfinished events, which a search with symmetry comes to after it has merged states.
func namedLate(named int) (history []logged) {
	actions := []string{"Count", "Count", "Count", "Count", "Commit"}
	for m := range managers {
		if named&(1<<m) != 0 {
			history = append(history, logged{"Prepare", m, -1, 8, never, 0})
		} else {
			actions = slices.Insert(actions, 0, "Prepare")
		}
	}
	for i, action := range actions {
		history = append(history, logged{action, -1, -1, 2 * i, 2 * i, 0})
	}
	return history
}

func TestTheSearchAgreesWithBruteForce(t *testing.T) {
	t.Run("with every step logged", func(t *testing.T) { compareWithJudge(t, "testdata/Four.prepared", 300) })
	t.Run("with unobserved steps", func(t *testing.T) { compareWithJudge(t, "testdata/Hidden.prepared", 50) })
}

func compareWithJudge(t *testing.T, path string, seeds uint64) {
	file, err := prepared.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	spec, err := steps.Open(file)
	if err != nil || len(interchangeable(spec.Tree)) != 1 {
		t.Fatalf("the managers must be interchangeable: %v", err)
	}
	verdicts := map[bool]int{}
	for seed := range seeds {
		dice := rand.New(rand.NewPCG(seed, 0))
		spread := []int{0, 0, 8, 25, 200}[seed%5]
		history := randomHistory(dice, spread)
		if seed < 1<<managers {
			history, spread = namedLate(int(seed)), 1
		}
		if spec.HasInternalSteps() {
			history = slices.DeleteFunc(history, func(e logged) bool { return (e.action == "Count" || e.action == "Prepare") && dice.IntN(2) == 0 })
		}
		if !slices.ContainsFunc(history, func(e logged) bool { return e.end != never && e.action != "" }) {
			continue
		}
		isValid, most := judge(history, spec.HasInternalSteps())
		verdicts[isValid]++
		if spread > 0 {
			dice.Shuffle(len(history), func(i, j int) { history[i], history[j] = history[j], history[i] })
		}
		var text string
		for _, e := range history {
			text += e.line(spread > 0)
		}
		// These bring symmetry, reordering and new stores to bear on short traces.
		tunings := []tuning{{batch: 1, patience: 0, renewalWords: 1 << 21}, defaultTuning, {batch: 2, patience: 3}}
		for i, tuning := range tunings {
			if i == 1 && seed%3 != 0 || i == 2 && (seed%41 != 0 || spread > 8) {
				continue
			}
			options := DefaultOptions
			options.tuning = tuning
			_, err := Run(t.Context(), spec, []Input{{"log", strings.NewReader(text)}}, options)
			var rejection *Rejection
			if isValid && err != nil || !isValid && (!errors.As(err, &rejection) || rejection.Unwrap() != nil || spread == 0 && rejection.Line != most+1) {
				t.Fatalf("seed %d with %+v: brute force says %t, after %d events, and the search says %v for\n%s", seed, tuning, isValid, most, err, text)
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < int(seeds)/5 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}
