package tlc

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/source"
	"github.com/tlacover/tlacover/go/internal/streampb"
)

// TLC's codes for messages, from tlc2.output.EC. Both lines agree on them.
const (
	codePlain               = 0
	codeOutOfMemory         = 1001
	codeTooManyInitial      = 1002
	codeLivenessOutOfMemory = 1003
	codeNestedExpression    = 2103
	codeInitialInvariant    = 2107
	codeInitialProperty     = 2108
	codeInvariant           = 2110
	codeActionProperty      = 2112
	codeDeadlock            = 2114
	codeTemporalProperty    = 2116
	codeBehaviorFollows     = 2121
	codeAssertion           = 2132
	codeParsingFailed2      = 2171
	codeParserEnds          = 2219
	codeParserStarts        = 2220
	codeCounterexample      = 2264
	codeParsingFailed       = 3002
)

const (
	outOfMemory = "TLC ran out of memory; use smaller bounds, or give it more with --heap (heap in Bazel)"
	diskFull    = "the disk with TLC's temporary files is full; free some room, or point TMPDIR elsewhere"
	useNewerTLC = "give tla2tools.jar of the 1.8 line with --tlc (in Bazel, --@tlacover//tools:tlc)"
	// maxPrinted bounds the lines that a spec's Print calls show, and the warnings.
	maxPrinted = 200
)

var (
	moduleSpan    = regexp.MustCompile(`[Ll]ine (\d+), col(?:umn)? (\d+) to line \d+, col(?:umn)? \d+ (?:of module|in) (\w+)`)
	parserPlace   = regexp.MustCompile(`[Ll]ine (\d+)(?:, col(?:umn)? (\d+))?`)
	parsingFile   = regexp.MustCompile(`^Parsing file .*?(\w+)\.tla`)
	missingModule = regexp.MustCompile(`Cannot find source file for module (\w+)`)
	configLine    = regexp.MustCompile(`configuration file at line (\d+)`)
	unknownSyntax = regexp.MustCompile(`Lexical error|expecting a keyword|POSTCONDITION|_POSSIBLE|_PERIODIC`)
	newerRegister = regexp.MustCompile(`TLCGet\((config|spec|stats|revision|action)\) was undefined`)
	javaFrame     = regexp.MustCompile(`(?m)^\s+(at [\w.$/<>]+\(.*\)|\.\.\. \d+ more)\n?`)
	boilerplate   = regexp.MustCompile(`TLC threw an unexpected exception\.\s+This was probably caused by an error in the spec or model\.` +
		`\s+See the .*\s+The exception was a [\w.$]+\s*: |\b(java|tlc2|util)\.[\w.$]+(Exception|Error): |@!@!@\w+ [\d:]+ @!@!@\s*`)
	parserNoise = regexp.MustCompile(`^(\s*$|Semantic processing of|Linting of|\*\*\* (Errors|Abort messages)|Semantic errors:|` +
		`Fatal errors while|In module \w+$|Unknown location|tla2sany\.|\*\*\*Parse Error|Could not parse module|\s+at )`)
)

// A messageLog keeps what TLC says, in order to explain a failure in the user's terms.
type messageLog struct {
	sources   *source.Sources
	errors    []*streampb.Message
	isParsing bool
	parsed    string // the module that the parser read last
	parser    []string
	printed   int
	// hasTrace is set when a labelled trace will follow the explanation.
	hasTrace bool
}

func (l *messageLog) hasError() bool { return len(l.errors) > 0 }

// hasViolation tells a fault of the design from a spec that cannot be evaluated.
func (l *messageLog) hasViolation() bool {
	violations := []int32{codeInitialInvariant, codeInitialProperty, codeInvariant, codeActionProperty,
		codeDeadlock, codeTemporalProperty, codeAssertion}
	return slices.ContainsFunc(l.errors, func(m *streampb.Message) bool { return slices.Contains(violations, m.GetCode()) })
}

func (l *messageLog) add(m *streampb.Message, report *progress.Reporter) {
	switch {
	case m.GetCode() == codeParserStarts, m.GetCode() == codeParserEnds:
		l.isParsing = m.GetCode() == codeParserStarts
	case m.GetError():
		l.errors = append(l.errors, m)
	case m.GetCode() == codePlain && l.isParsing:
		if file := parsingFile.FindStringSubmatch(m.GetText()); file != nil {
			l.parsed = file[1]
		} else if !parserNoise.MatchString(m.GetText()) {
			l.parser = append(l.parser, l.citeParser(m.GetText()))
		}
	case m.GetWarning(), m.GetCode() == codePlain && m.GetText() != "":
		if l.printed++; l.printed <= maxPrinted {
			report.Print("TLC: " + l.cite(m.GetText()))
		} else if l.printed == maxPrinted+1 {
			report.Notice("TLC's further output is not shown.")
		}
	}
}

// cite turns TLC's places into file:line:column.
func (l *messageLog) cite(text string) string {
	text = moduleSpan.ReplaceAllStringFunc(text, func(span string) string {
		match := moduleSpan.FindStringSubmatch(span)
		if path := l.sources.Paths[match[3]]; path != "" {
			return fmt.Sprintf("%s:%s:%s", path, match[1], match[2])
		}
		return span
	})
	return configLine.ReplaceAllStringFunc(text, func(place string) string {
		return "config at " + l.sources.ConfigPath + ":" + configLine.FindStringSubmatch(place)[1]
	})
}

// citeParser also cites the places of syntax errors, which name no module.
func (l *messageLog) citeParser(text string) string {
	return parserPlace.ReplaceAllStringFunc(l.cite(text), func(place string) string {
		match := parserPlace.FindStringSubmatch(place)
		if path := l.sources.Paths[l.parsed]; path != "" {
			return strings.TrimSuffix(fmt.Sprintf("%s:%s:%s", path, match[1], match[2]), ":")
		}
		return place
	})
}

// explain joins TLC's errors and a last word of our own.
func (l *messageLog) explain(last string) string {
	var parts []string
	for _, m := range l.errors {
		if text := l.describe(m); text != "" && !slices.Contains(parts, text) {
			parts = append(parts, text)
		}
	}
	if last != "" {
		parts = append(parts, l.cite(clean(last)))
	}
	if len(parts) == 0 {
		parts = append(parts, "TLC failed without a message.")
	}
	text := strings.Join(parts, "\n")
	if place := l.sources.NewerSyntax; place != "" && unknownSyntax.MatchString(text) {
		text += "\n" + place + " needs TLC 1.8: " + useNewerTLC + "."
	}
	return text
}

func clean(text string) string {
	return strings.TrimSpace(boilerplate.ReplaceAllString(javaFrame.ReplaceAllString(text, ""), ""))
}

func (l *messageLog) describe(m *streampb.Message) string {
	text := l.cite(clean(m.GetText()))
	switch m.GetCode() {
	case codeBehaviorFollows, codeCounterexample:
		return ""
	case codeOutOfMemory, codeTooManyInitial, codeLivenessOutOfMemory:
		return outOfMemory
	case codeParsingFailed, codeParsingFailed2:
		return l.describeParsing()
	case codeInitialInvariant, codeInitialProperty:
		if l.hasTrace {
			return strings.TrimSuffix(firstLines(text, 1), ":") + "."
		}
	case codeDeadlock:
		return text + " If that is no fault and the model may end, put CHECK_DEADLOCK FALSE in " + l.sources.ConfigPath + "."
	case codeTemporalProperty:
		return "A temporal property is violated. TLC says: " + text
	case codeNestedExpression:
		if places := strings.Split(text, "\n"); len(places) > 2 {
			_, innermost, _ := strings.Cut(places[len(places)-1], ". ")
			return "It happened in the expression at " + innermost + "."
		}
		return ""
	}
	if strings.Contains(text, "configuration file") || strings.Contains(text, "by the configuration") {
		return l.sources.ConfigPath + ": " + text
	}
	if newerRegister.MatchString(text) {
		return text + "\nThat needs TLC 1.8: " + useNewerTLC + "."
	}
	if strings.Contains(text, "No space left on device") {
		return diskFull
	}
	return text
}

func (l *messageLog) describeParsing() string {
	details := strings.Join(l.parser, "\n")
	missing := missingModule.FindStringSubmatch(details)
	if missing == nil {
		details, _, _ = strings.Cut(details, "\nResidual stack trace")
		return "cannot parse " + l.sources.Paths[l.sources.Module] + ":\n" + details
	}
	name := missing[1]
	const withLib = "--lib (in Bazel, deps of tla_library)"
	advice := "put " + name + ".tla beside the spec, or give its folder with " + withLib
	switch {
	case slices.Contains(modulesOfNewerTLC, name):
		advice = "it comes with TLC 1.8: " + useNewerTLC
	case slices.Contains(proofModules, name) || strings.HasSuffix(name, "Theorems"):
		advice = "it comes with the proof system, TLAPS: give that library's folder with " + withLib
	case slices.Contains(communityModules, name):
		advice = "it is one of the Community Modules: give their jar with " + withLib + ", and " + useNewerTLC
	}
	return fmt.Sprintf("cannot find the module %s; %s", name, advice)
}

var (
	modulesOfNewerTLC = []string{"TLCExt", "Json", "Randomization"}
	proofModules      = []string{"TLAPS", "NaturalsInduction", "WellFoundedInduction"}
	communityModules  = []string{
		"BagsExt", "Bitwise", "CSV", "Combinatorics", "DifferentialEquations", "DyadicRationals", "FiniteSetsExt",
		"Folds", "Functions", "GraphViz", "Graphs", "HTML", "IOUtils", "Relation", "SVG", "SequencesExt", "ShiViz",
		"Statistics", "UndirectedGraphs", "VectorClocks",
	}
)
