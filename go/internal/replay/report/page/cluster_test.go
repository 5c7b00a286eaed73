package page

import (
	"bytes"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// cluster is a failure in which one node asks another, which adopts the term by itself, and then answers with the wrong one.
func cluster() Failure {
	table, integer, record := values.NewInterner(), &schema.Type{Kind: schema.Int}, &schema.Type{Kind: schema.Record}
	byNode := func(first, second int) tla.Value {
		return tla.Function(tla.Map[tla.Value, tla.Value]{
			{Key: tla.ModelValue("a"), Value: tla.Int(first)}, {Key: tla.ModelValue(hostile), Value: tla.Int(second)},
		})
	}
	message := func(kind string, term int) tla.Value {
		return tla.Record(map[string]tla.Value{"note": tla.String(hostile + hostile), "term": tla.Int(term), "type": tla.String(kind)})
	}
	ask, answer := message("Ask", 1), message("Answer", 1)
	step := func(action int, argument tla.Value, role graph.Role, state ...tla.Value) trace.Step {
		s := trace.Step{Role: role}
		if action >= 0 {
			s.Label = &graph.Label{Action: action, Parameters: []values.Ref{table.InternValue(argument)}}
		}
		for _, v := range state {
			s.State = append(s.State, table.InternValue(v))
		}
		return s
	}
	own := step(2, ask, graph.Called, byNode(0, 1), byNode(1, 1), tla.SetOf(answer))
	call := own
	call.Chain = []trace.Step{step(1, ask, graph.Internal, byNode(0, 0), byNode(1, 1), tla.SetOf(ask)), own}
	s := &schema.Schema{Variables: []schema.Field{
		{Name: "answers", Type: &schema.Type{Kind: schema.Map, Key: integer, Elem: integer}},
		{Name: "term", Type: &schema.Type{Kind: schema.Map, Key: integer, Elem: integer}},
		{Name: "post", Type: &schema.Type{Kind: schema.Set, Elem: record}},
	}}
	for _, name := range []string{"Stand", "Adopt", "Take"} {
		s.Actions = append(s.Actions, schema.Action{Name: name, Parameters: []schema.Field{{Type: record}}})
	}
	steps := trace.Trace{
		step(-1, ask, graph.Called, byNode(0, 0), byNode(0, 0), tla.SetOf()),
		step(0, tla.ModelValue("a"), graph.Environment, byNode(0, 0), byNode(1, 0), tla.SetOf(ask)),
		call,
	}
	return Failure{
		Meta: trace.Meta{Schema: s, Values: table.Table}, Traces: []trace.Trace{steps}, Omitted: []bool{true, false, false},
		Actual: []tla.Value{byNode(9, 9), byNode(1, 1), tla.SetOf(message("Answer", 0))},
	}
}

const clusterUser = `<!DOCTYPE html><pre id="seen"></pre><iframe src="/page" width="1200" height="800"></iframe><script>
onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const say = (...parts) => seen.textContent += parts.join("|") + "\n", texts = selector => all(selector).map(node => node.textContent);
  const shown = () => all("main td:first-child").filter(cell => cell.checkVisibility()).map(cell => cell.textContent.slice(0, 7));
  say(...all("nav button").map(button => button.className + ": " + button.textContent));
  say(texts("#nodes span"), all("img").length + " images");
  const lanes = all("#lanes .lane").map(lane => lane.getBBox().x);
  say(all("#lanes .dot").map(dot => lanes.indexOf(dot.cx.baseVal.value)));
  const dots = all("#lanes .dot"), dotAt = point => dots.findIndex(dot => Math.hypot(dot.cx.baseVal.value - point.x, dot.cy.baseVal.value - point.y) < 15);
  say(all("#lanes .message").map(arrow => dotAt(arrow.getPointAtLength(0)) + ">" + dotAt(arrow.getPointAtLength(arrow.getTotalLength() - 8))));
  say(shown(), texts(".differs strong"), texts("#omitted summary"));
  page.querySelector("#omitted summary").click();
  say(shown());
  page.getElementById("next").click();
  say(page.getElementById("current").textContent.slice(0, 39), texts("#note"), all(".differs").length + " differ");
};
</script>`

func TestLanesAndFoldsInChromium(t *testing.T) {
	var page bytes.Buffer
	if err := cluster().Write(&page); err != nil {
		t.Fatal(err)
	}
	want := strings.Join([]string{
		`call: 0. Reset|environment: 1. Stand(a), by the environment|call failed: 2. Take([type |-> "Ask", …])|` +
			`internal within: internal: Adopt([type |-> "Ask", …])|own within: its own step`,
		hostile + ",a|0 images",
		"1,0,0,0",
		"0>2",
		"post,term[</,term[a]|term |-> 1,term |-> 0|Not compared; this step changes answers (2)",
		"post,term[</,term[a],answers,answers",
		"Within step 2, an internal step: Adopt(|The code is compared only after the last of a call's steps.|0 differ\n",
	}, "\n")
	if got := inChromium(t, clusterUser, page.Bytes()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTheTerminalShowsInternalStepsWithinTheirCall(t *testing.T) {
	f := cluster()
	steps := f.Traces[0]
	printer := trace.Printer{Meta: f.Meta, Brief: f.Brief(steps), IsFolded: f.Omitted}
	_, got, _ := strings.Cut(strings.ReplaceAll(printer.Format(steps, 40), hostile, "b"), "  1. ")
	want := `Stand(a), by the environment
       term[a] = 1
       post = @ \cup {[type |-> "Ask", …]}
  2. ` + f.Label(steps.Last()) + `
       · internal: Adopt([type |-> "Ask", …])
           term[b] = 1
       · its own step
           post = @ \ {[type |-> "Ask", …]}
           post = @ \cup {[type |-> "Answer", …]}
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestALongTraceHasOneLineOfChangesForEachEarlyStep(t *testing.T) {
	f := cluster()
	steps := f.Traces[0][:1:1]
	for range 10 {
		steps = append(steps, f.Traces[0][1], trace.Step{Label: f.Traces[0][1].Label, State: steps[0].State})
	}
	printer := trace.Printer{Meta: f.Meta, Brief: f.Brief(steps), Differences: []string{"post: lacks {1}"}}
	text := printer.Format(steps, 40)
	if early, late := strings.Count(text, "       post = {}; term[a] = 0\n"), strings.Count(text, "       term[a] = 0\n       post = {}\n"); early != 8 || late != 2 {
		t.Errorf("got\n%s", text)
	}
}
