package bug

import "testing"

func TestBugs(t *testing.T) {
	const source = "package p\nx++\ny++\ny++\n"
	for name, test := range map[string]struct{ edits, want string }{
		"replacement":      {"@ p.go\n-x++\n+x--\n+z++", "package p\nx--\nz++\ny++\ny++\n"},
		"removal":          {"@ p.go\n-x++\n-y++", "package p\ny++\n"},
		"no match":         {edits: "@ p.go\n-z++"},
		"adjacent matches": {edits: "@ p.go\n-y++"},
		"part of a line":   {edits: "@ p.go\n-x"},
		"nothing removed":  {edits: "@ p.go\n+z++"},
		"unknown file":     {edits: "@ q.go\n-x++"},
		"no file":          {edits: "-x++"},
		"no edits":         {},
	} {
		original := Sources{"p.go": source}
		var edited Sources
		b, err := parse(name, "Description.\n\n"+test.edits)
		if err == nil {
			edited, err = b.Apply(original)
		}
		if edited["p.go"] != test.want || (err != nil) != (test.want == "") {
			t.Errorf("%s: got %q, %v; want %q", name, edited["p.go"], err, test.want)
		}
		if original["p.go"] != source {
			t.Errorf("%s: the original changed", name)
		}
	}
}
