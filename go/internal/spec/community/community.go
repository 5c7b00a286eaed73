// Package community gives the operators of the Community Modules the results of their Java overrides, which people
// write against. The default TLC and the evaluator cannot run that Java, and the modules' own definitions are often
// too slow, or compute something else.
//
// So the folder modules has stand-ins in TLA+, which both engines evaluate. In TLC's copy of a module, a definition
// Op(x) == body becomes Op(x) == IF TRUE THEN TlacoverStandIn!Op(x) ELSE body. An OpApplies is the condition, if any.
// Where TLC has the real override it ignores the body, and the engines' agreement then tests the stand-in.
//
// TLC orders strings and fields by where it first meets them, even as names. So the old body stays, and the stand-ins
// add only names that a spec is unlikely to have as strings.
package community

import (
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

//go:embed modules
var standIns embed.FS

const standInPrefix = "Tlacover"

// overridden are the operators whose Java overrides depend on their arguments alone. One without a stand-in has a
// definition that gives the same.
var overridden = map[string][]string{
	"BagsExt":         {"FoldBag"},
	"Bitwise":         {"And", "Or", "Xor", "Not", "shiftR"},
	"Combinatorics":   {"choose"},
	"DyadicRationals": {"Reduce"},
	"FiniteSetsExt":   {"FoldSet", "Quantify", "kSubset"},
	"Functions":       {"AntiFunction", "FoldFunction", "FoldFunctionOnSet", "IsInjective"},
	"Graphs":          {"AreConnectedIn", "IsStronglyConnected", "SimplePath"},
	"SVG":             {"PointOnLine"},
	"SequencesExt": {
		"AllSubSeqs", "Contains", "FoldLeft", "FoldLeftDomain", "FoldRight", "FoldRightDomain", "FoldSeq", "IsPrefix",
		"LongestCommonPrefix", "RemoveFirst", "RemoveFirstMatch", "ReplaceAllSubSeqs", "ReplaceFirstSubSeq", "SelectInSeq",
		"SelectInSubSeq", "SelectLastInSeq", "SelectLastInSubSeq", "SetToSeq", "SetToSeqs", "Suffixes",
	},
	"UndirectedGraphs": {"AreConnectedIn", "ConnectedComponents", "SimplePath"},
}

// unmatchable are overrides whose results rest on the insides of Java's hash tables, or of its library for JSON.
var unmatchable = []string{"Json!ToJson", "Json!ToJsonArray", "Json!ToJsonObject", "VectorClocks!CausalOrder"}

// A Patch is what TLC needs beyond a spec's own files.
type Patch struct {
	// Files are the changed modules and the stand-ins, by name.
	Files map[string][]byte
	// Unmatched are the overrides, as Module!Name, whose results a definition of that name may not give.
	Unmatched []string
	// OwnModules are the user's, though they have the name of a Community Module. No override may replace their definitions.
	OwnModules []string
}

// NewPatch takes a spec's files by name, and the jars in which TLC looks for its other modules.
func NewPatch(files map[string][]byte, jars []fs.FS) (*Patch, error) {
	found, err := findModules(files, jars)
	if err != nil {
		return nil, err
	}
	p := &Patch{Files: map[string][]byte{}, Unmatched: slices.Clone(unmatchable)}
	for _, name := range slices.Sorted(maps.Keys(overridden)) {
		if err := p.add(name, found); err != nil {
			return nil, err
		}
	}
	if len(p.Files) == 0 {
		return p, nil
	}
	entries, err := standIns.ReadDir("modules")
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		p.Files[entry.Name()], err = standIns.ReadFile("modules/" + entry.Name())
		if err != nil {
			return nil, err
		}
		if files[entry.Name()] != nil {
			return nil, fmt.Errorf("tlacover has a module %s of its own; rename yours", entry.Name())
		}
	}
	return p, nil
}

func (p *Patch) add(name string, found *library) error {
	theirs := found.modules[name]
	ours, err := readModule(standIns, "modules/"+standInPrefix+name+".tla")
	if err != nil {
		return err
	}
	var insertions []insertion
	hasGenuine, hasOwn := false, false
	for _, operator := range overridden[name] {
		d, standIn := theirs.definition(operator), ours.definition(operator)
		if d == nil || !found.isGenuine(d) || standIn != nil && len(standIn.parameters) != len(d.parameters) {
			p.Unmatched, hasOwn = append(p.Unmatched, name+"!"+operator), hasOwn || d != nil
			continue
		}
		hasGenuine = true
		if standIn != nil {
			insertions = append(insertions, redirection(d, ours))
		}
	}
	if theirs != nil && (hasOwn || !hasGenuine) {
		p.OwnModules = append(p.OwnModules, name)
	}
	if len(insertions) > 0 {
		instance := insertion{theirs.afterExtends, " LOCAL TlacoverStandIn == INSTANCE " + ours.name + " "}
		p.Files[name+".tla"] = inserted(theirs.text, append(insertions, instance))
	}
	return nil
}

type insertion struct {
	at   int
	text string
}

// redirection adds no line where it can, so that errors cite the lines of the user's file.
func redirection(d *definition, ours *module) insertion {
	arguments, condition := "("+strings.Join(d.parameters, ", ")+")", "TRUE"
	if ours.definition(d.name+"Applies") != nil {
		condition = "TlacoverStandIn!" + d.name + "Applies" + arguments
	}
	text := " IF " + condition + " THEN TlacoverStandIn!" + d.name + arguments + " ELSE "
	first, rest, _ := bytes.Cut(d.module.code[d.body:d.end], []byte("\n"))
	if len(bytes.TrimSpace(first)) > 0 && len(bytes.TrimSpace(rest)) > 0 {
		// The first line may have bullets, which must keep their columns.
		column := d.body - bytes.LastIndexByte(d.module.code[:d.body], '\n') - 1
		text += "\n" + strings.Repeat(" ", column)
	}
	return insertion{d.body, text}
}

func inserted(text []byte, insertions []insertion) []byte {
	slices.SortFunc(insertions, func(a, b insertion) int { return b.at - a.at })
	for _, i := range insertions {
		text = slices.Concat(text[:i.at], []byte(i.text), text[i.at:])
	}
	return text
}
