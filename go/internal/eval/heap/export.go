package heap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/values"
)

// An Exporter copies values into the table that graphs use.
type Exporter struct {
	from *Heap
	To   *values.Interner
	// SkipsIndex saves the memory of To's index, which then does not know the values that are copied from now on.
	SkipsIndex bool
	// copied has the shape of the store's chunks.
	copied [][]values.Ref
	atoms  map[V]values.Ref
	stack  []values.Ref
	// keyOrders give, for a domain, the position here of each key there.
	keyOrders map[V][]int
	err       error
}

// NewExporter returns an Exporter with an empty table.
func (h *Heap) NewExporter() *Exporter {
	return &Exporter{
		from: h, To: values.NewInterner(), copied: make([][]values.Ref, len(h.chunks)),
		atoms: map[V]values.Ref{}, keyOrders: map[V][]int{},
	}
}

// Err reports a value that was too deep or too large.
func (e *Exporter) Err() error {
	if e.err != nil {
		return e.err
	}
	return e.To.Err()
}

// Export copies a value that is not loose.
func (e *Exporter) Export(v V) values.Ref { return e.export(v, 0) }

// ExportAll returns a new slice.
func (e *Exporter) ExportAll(all []V) []values.Ref {
	refs := make([]values.Ref, len(all))
	for i, v := range all {
		refs[i] = e.Export(v)
	}
	return refs
}

func (e *Exporter) export(v V, depth int) values.Ref {
	switch v & tagMask {
	case tagInt:
		return e.To.InternInt(int32(v.Small()))
	case tagAtom:
		return e.atom(v)
	}
	chunk := v >> (chunkBits + tagBits)
	if e.copied[chunk] == nil {
		e.copied[chunk] = make([]values.Ref, chunkWords)
	}
	known := &e.copied[chunk][v>>tagBits&(chunkWords-1)]
	if *known == values.Absent {
		if depth == values.MaxDepth {
			e.err = values.ErrTooDeep
			return e.To.InternInt(0)
		}
		*known = e.node(v, depth+1)
	}
	return *known
}

func (e *Exporter) atom(v V) values.Ref {
	r, isKnown := e.atoms[v]
	switch {
	case isKnown:
		return r
	case v <= True:
		r = e.To.InternBool(v == True)
	case v.IsModelValue():
		r = e.To.InternText(values.ModelValue, e.from.TextOf(v))
	default:
		r = e.To.InternText(values.String, e.from.TextOf(v))
	}
	e.atoms[v] = r
	return r
}

func (e *Exporter) node(v V, depth int) values.Ref {
	if n, isInt := e.from.IntOf(v); isInt {
		return e.To.InternInt(int32(n))
	}
	kind, words, mark := e.from.Kind(v), e.from.Words(v), len(e.stack)
	var order []int
	if kind == Function {
		order = e.keyOrder(words[0], depth)
	}
	for i, word := range words {
		if order != nil && i > 0 {
			word = words[1+order[i-1]]
		}
		part := e.export(word, depth)
		e.stack = append(e.stack, part)
	}
	parts := e.stack[mark:]
	e.stack = e.stack[:mark]
	exported := values.Function
	switch kind {
	case Set:
		exported = values.Set
		slices.SortFunc(parts, e.To.Compare)
	case Sequence:
		exported = values.Sequence
	}
	if e.SkipsIndex {
		return e.To.Append(exported, parts...)
	}
	return e.To.Intern(exported, parts)
}

func (e *Exporter) keyOrder(domain V, depth int) []int {
	order, isKnown := e.keyOrders[domain]
	if !isKnown {
		positions := map[values.Ref]int{}
		for i, key := range e.from.Words(domain) {
			positions[e.export(key, depth)] = i
		}
		if set := e.export(domain, depth); e.Err() == nil {
			for _, key := range e.To.Elements(set) {
				order = append(order, positions[key])
			}
		}
		if len(order) != len(e.from.Words(domain)) {
			order = nil
		}
		e.keyOrders[domain] = order
	}
	return order
}

// Format writes a value in TLA+, for a message. It cuts a long one short.
func (h *Heap) Format(v V) string {
	const maxLength = 300
	var text strings.Builder
	h.format(&text, v, maxLength)
	if runes := []rune(text.String()); len(runes) > maxLength {
		return string(runes[:maxLength]) + "..."
	}
	return text.String()
}

var layouts = map[Kind][3]string{
	Set: {"{", ", ", "}"}, Sequence: {"<<", ", ", ">>"}, Interval: {"", " .. ", ""}, Subsets: {"SUBSET ", "", ""},
	Sequences: {"Seq(", "", ")"}, Functions: {"[", " -> ", "]"}, Product: {"the product of ", "", ""},
	Union: {"(", ` \cup `, ")"}, Intersection: {"(", ` \cap `, ")"}, Difference: {"(", ` \ `, ")"},
}

func (h *Heap) format(text *strings.Builder, v V, limit int) {
	if text.Len() > limit {
		return
	}
	switch kind := h.Kind(v); kind {
	case Boolean:
		text.WriteString(strings.ToUpper(fmt.Sprint(v == True)))
	case Int:
		n, _ := h.IntOf(v)
		fmt.Fprint(text, n)
	case String:
		fmt.Fprintf(text, "%q", h.TextOf(v))
	case ModelValue:
		text.WriteString(h.TextOf(v))
	case Named:
		text.WriteString(h.TextOf(h.Words(v)[0]))
	case Function:
		h.formatFunction(text, v, limit)
	default:
		text.WriteString(layouts[kind][0])
		for i, word := range h.Words(v) {
			if i > 0 && text.Len() <= limit {
				text.WriteString(layouts[kind][1])
			}
			h.format(text, word, limit)
		}
		text.WriteString(layouts[kind][2])
	}
}

func (h *Heap) formatFunction(text *strings.Builder, f V, limit int) {
	results, _ := h.Values(f)
	isRecord := h.Kind(h.Key(f, 0)) == String && h.Kind(h.Key(f, len(results)-1)) == String
	open, between, arrow, closing := "(", " @@ ", " :> ", ")"
	if isRecord {
		open, between, arrow, closing = "[", ", ", " |-> ", "]"
	}
	for i := 0; i < len(results) && text.Len() <= limit; i++ {
		text.WriteString(open)
		if open = between; isRecord {
			text.WriteString(h.TextOf(h.Key(f, i)))
		} else {
			h.format(text, h.Key(f, i), limit)
		}
		text.WriteString(arrow)
		h.format(text, results[i], limit)
	}
	text.WriteString(closing)
}
