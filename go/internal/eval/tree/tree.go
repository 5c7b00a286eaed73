// Package tree reads a spec as SANY, TLC's parser, has checked it. The plugin writes it as JSON,
// with the config's overrides applied, and only the definitions that the config leads to.
package tree

// Version is that of the JSON.
const Version = 1

// A SymbolID or NodeID counts from 1. Zero means none.
type (
	SymbolID int32
	NodeID   int32
)

// At returns the symbol that @ stands for within one clause of an EXCEPT. Such symbols are negative.
func At(clause NodeID) SymbolID { return -SymbolID(clause) }

// A Tree is a spec with its config.
type Tree struct {
	Version int `json:"version"`
	// Texts are the strings and model values in TLC's order, and KeysFirst says that it orders
	// functions by all their keys before any value. Both decide what CHOOSE picks.
	Texts     []string `json:"texts"`
	KeysFirst bool     `json:"keysFirst"`

	Variables []SymbolID `json:"variables"`
	// Observed are the state functions that a driver shows beside the variables.
	Observed []SymbolID `json:"observed"`
	// Internal and Environment mark the steps that are no calls of a driver.
	Internal    []Mark `json:"internal"`
	Environment []Mark `json:"environment"`
	// Reached are the definitions of states or steps that a test must come to.
	Reached []SymbolID `json:"reached"`
	// Constants are those that a driver gets.
	Constants   []SymbolID `json:"constants"`
	Assumptions []NodeID   `json:"assumptions"`

	// These are the config's clauses.
	Init              SymbolID   `json:"init"`
	Next              SymbolID   `json:"next"`
	Specification     SymbolID   `json:"specification"`
	View              SymbolID   `json:"view"`
	Invariants        []SymbolID `json:"invariants"`
	Properties        []SymbolID `json:"properties"`
	Constraints       []SymbolID `json:"constraints"`
	ActionConstraints []SymbolID `json:"actionConstraints"`
	Deadlock          bool       `json:"deadlock"`

	Actions []Action `json:"actions"`
	Symbols []Symbol `json:"symbols"`
	Nodes   []Node   `json:"nodes"`
}

// An Action gives the index and the order of picks that labels have. One without a Symbol is Next itself.
type Action struct {
	Name   string     `json:"name"`
	Symbol SymbolID   `json:"symbol"`
	Picks  []SymbolID `json:"picks"`
}

// A Mark picks out steps: those that satisfy a definition or, without a Symbol, those of the action with its Name.
type Mark struct {
	Name   string   `json:"name"`
	Symbol SymbolID `json:"symbol"`
}

// A SymbolKind is a sort of symbol.
type SymbolKind string

// The kinds of symbol.
const (
	Builtin    SymbolKind = "builtin"
	Definition SymbolKind = "definition"
	// Name is a variable, a parameter, a bound name, or a constant of an instantiated module.
	Name SymbolKind = "name"
	// Value has a Body from the config, and Replaced has a Replacement.
	Value    SymbolKind = "value"
	Replaced SymbolKind = "replaced"
)

// A Symbol is one declaration. Two of the same name are different symbols.
type Symbol struct {
	Kind SymbolKind `json:"kind"`
	Name string     `json:"name"`
	// Origin is Module!Name where it was first defined. With Java, TLC does not evaluate its Body.
	Origin      string     `json:"origin"`
	Java        bool       `json:"java"`
	Params      []SymbolID `json:"params"`
	Body        NodeID     `json:"body"`
	Replacement SymbolID   `json:"replacement"`

	// Free are the Names that a definition uses and does not bind, through other definitions too.
	Free []SymbolID `json:"-"`
	// IsRecursive is set if a definition leads back to itself.
	IsRecursive bool `json:"-"`
	// IsVariable is set for a Name that is used as one, in whatever module.
	IsVariable bool `json:"-"`
}

// IsTheorem tells a named theorem or assumption from another Definition.
func (s *Symbol) IsTheorem() bool { return s.Origin == "" }

// A NodeKind is a sort of expression.
type NodeKind string

// The kinds of expression, with the fields of Node that each uses.
const (
	// Apply has Symbol, Args and Binders.
	Apply NodeKind = "apply"
	// Operator is a Symbol that is passed as an argument.
	Operator NodeKind = "operator"
	// Instance substitutes the first Args for its Names in the last.
	Instance NodeKind = "instance"
	// Number and Boolean have Number.
	Number  NodeKind = "number"
	Boolean NodeKind = "boolean"
	// String and Model have Text.
	String NodeKind = "string"
	Model  NodeKind = "model"
	// Set is one in the config, with Args.
	Set NodeKind = "set"
	// Old is @. Parse gives it the Symbol of its clause.
	Old NodeKind = "at"
	// Other has a Text that says what the plugin could not export.
	Other NodeKind = "other"
)

// The levels of expressions.
const (
	ConstantLevel = iota
	StateLevel
	ActionLevel
	TemporalLevel
)

// A Node is an expression. Its parts come before it in the tree.
type Node struct {
	Place
	Kind    NodeKind   `json:"kind"`
	Symbol  SymbolID   `json:"symbol"`
	Args    []NodeID   `json:"args"`
	Binders []Binder   `json:"binders"`
	Names   []SymbolID `json:"names"`
	Number  int32      `json:"number"`
	Text    string     `json:"text"`
	// Level holds unless one of RaisedBy stands for something of a higher level.
	Level    int        `json:"level"`
	RaisedBy []SymbolID `json:"raisedBy"`
}

// A Place is where an expression starts.
type Place struct {
	Module string `json:"module"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

// A Binder is x, y \in Set or, with IsTuple, <<x, y>> \in Set. An unbounded one has no Set.
type Binder struct {
	Names   []SymbolID `json:"names"`
	IsTuple bool       `json:"tuple"`
	Set     NodeID     `json:"set"`
}

// Symbol returns a symbol that is not zero.
func (t *Tree) Symbol(id SymbolID) *Symbol { return &t.Symbols[id-1] }

// Node returns a node that is not zero.
func (t *Tree) Node(id NodeID) *Node { return &t.Nodes[id-1] }

// Builtin returns SANY's name for the built-in operator that a node applies, or "".
func (t *Tree) Builtin(n *Node) string {
	if n.Kind == Apply && t.Symbol(n.Symbol).Kind == Builtin {
		return t.Symbol(n.Symbol).Name
	}
	return ""
}
