package tlc

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/config"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// TLC's codes for messages, from tlc2.output.EC. Both lines agree on them.
const (
	codePlain               = 0
	codeOutOfMemory         = 1001
	codeTooManyInitial      = 1002
	codeLivenessOutOfMemory = 1003
	codeStackOverflow       = 1005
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
	outOfMemory   = "TLC ran out of memory; use smaller bounds, or give it more with --heap (heap in Bazel)"
	stackOverflow = "TLC's stack overflowed; look for a recursive definition that never ends, or give it more with --java-option=-Xss256m"
	diskFull      = "the disk with TLC's temporary files is full; free some room, or point TMPDIR elsewhere"
	// UseNewer is the fix for what the default TLC lacks.
	UseNewer = "give tla2tools.jar of the 1.8 line with --tlc (in Bazel, --@tlacover//tools:tlc)"
	// maxPrinted bounds the lines that a spec's Print calls show, and the warnings.
	maxPrinted = 200
)

var (
	moduleSpan        = regexp.MustCompile(`[Ll]ine (\d+), col(?:umn)? (\d+) to line \d+, col(?:umn)? \d+ (?:of module|in) (\w+)`)
	ofWholeBehaviours = regexp.MustCompile(`[Tt]emporal formula|[Pp]ostcondition|_POSSIBLE`)
	nestedPlace       = regexp.MustCompile(`(?m)^\d+\. (\S.*)$`)
	parserPlace       = regexp.MustCompile(`[Ll]ine (\d+)(?:, col(?:umn)? (\d+))?`)
	parsingFile       = regexp.MustCompile(`^Parsing file .*?(\w+)\.tla`)
	missingModule     = regexp.MustCompile(`Cannot find source file for module (\w+)`)
	configLine        = regexp.MustCompile(`configuration file at line (\d+)`)
	configName        = regexp.MustCompile(`(?:invariant|property|constraint|predicate|action|name|function|identifier|substitutes for|module name) ([\w!]+)`)
	newerRegister     = regexp.MustCompile(`TLCGet\((config|spec|stats|revision|action)\) was undefined`)
	javaFrame         = regexp.MustCompile(`(?m)^\s+(at [\w.$/<>]+\(.*\)|\.\.\. \d+ more)\n?`)
	boilerplate       = regexp.MustCompile(`TLC threw an unexpected exception\.\s+This was probably caused by an error in the spec or model\.` +
		`\s+See the .*\s+The exception was a [\w.$]+\s*(: )?|\b(java|tlc2|util)\.[\w.$]+(Exception|Error): |@!@!@\w+ [\d:]+ @!@!@\s*`)
	parserNoise = regexp.MustCompile(`^(\s*$|Semantic processing of|Linting of|\*\*\* (Errors|Abort messages)|Semantic errors:|` +
		`Fatal errors while|In module \w+$|Unknown location|tla2sany\.|\*\*\*Parse Error|Could not parse module|\s+at )`)
)

// A messageLog keeps what TLC says, in order to explain a failure in the user's terms.
type messageLog struct {
	sources   *source.Sources
	grammar   config.Grammar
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

// isOfSteps leaves out TLC's own limits, and what it checks of whole behaviours or at the end.
func (l *messageLog) isOfSteps() bool {
	others := []int32{codeOutOfMemory, codeTooManyInitial, codeLivenessOutOfMemory, codeTemporalProperty, codeParsingFailed, codeParsingFailed2}
	return !slices.ContainsFunc(l.errors, func(m *streampb.Message) bool {
		return slices.Contains(others, m.GetCode()) || ofWholeBehaviours.MatchString(m.GetText())
	})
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
		l.printed++
		if l.printed <= maxPrinted {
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
		return "config at " + l.sources.Config.Path + ":" + configLine.FindStringSubmatch(place)[1]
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
	place := ""
	for _, m := range l.errors {
		if text := l.describe(m); m.GetCode() == codeNestedExpression {
			place = cmp.Or(text, place)
		} else if text != "" && !slices.Contains(parts, text) {
			parts = append(parts, text)
		}
	}
	if last != "" {
		parts = append(parts, l.cite(clean(last)))
	}
	if len(parts) == 0 {
		parts = append(parts, "TLC failed without a message.")
	}
	text := strings.TrimSpace(strings.Join(append(parts, place), "\n"))
	if place := l.sources.UnicodeAt; place != "" && strings.Contains(text, "Lexical error") {
		text += "\n" + place + ": a Unicode symbol needs TLC 1.8: " + UseNewer + "."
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
		return verdict.Deadlock(l.sources.Config.Path)
	case codeTemporalProperty:
		return "A temporal property is violated. TLC says: " + text
	case codeNestedExpression:
		// The list is empty if TLC did not meet the error again when it looked for the place.
		if places := nestedPlace.FindAllStringSubmatch(text, -1); places != nil {
			return "It happened in the expression at " + places[len(places)-1][1] + "."
		}
		return ""
	case codeStackOverflow:
		return stackOverflow
	}
	if strings.Contains(text, "Java StackOverflowError") || strings.Contains(text, "java.lang.StackOverflowError") {
		return stackOverflow
	}
	if strings.Contains(text, "configuration file") || strings.Contains(text, "by the configuration") {
		return l.placeInConfig(text) + ": " + text
	}
	if strings.Contains(text, "does not support action composition") {
		return text + "\n" + l.adviceOnComposition()
	}
	if newerRegister.MatchString(text) {
		return text + "\nThat needs TLC 1.8: " + UseNewer + "."
	}
	if strings.Contains(text, "No space left on device") {
		return diskFull
	}
	return text
}

// placeInConfig returns the config's path, with the line of the name that a message is about.
func (l *messageLog) placeInConfig(text string) string {
	for _, name := range configName.FindAllStringSubmatch(text, -1) {
		if line := l.sources.Config.LineOf(name[1]); line > 0 {
			return l.sources.Config.Place(line)
		}
	}
	return l.sources.Config.Path
}

func (l *messageLog) adviceOnComposition() string {
	const option = "--java-option=-Dtlc2.tool.impl.Tool.cdot=true (java_options in Bazel)"
	if l.grammar == config.TLC18 {
		return "Give " + option + "."
	}
	return `For \cdot, ` + UseNewer + ", and " + option + "."
}

func (l *messageLog) describeParsing() string {
	details := strings.Join(l.parser, "\n")
	missing := missingModule.FindStringSubmatch(details)
	if missing == nil {
		details, _, _ = strings.Cut(details, "\nResidual stack trace")
		return "cannot parse " + l.sources.Paths[l.sources.Module] + ":\n" + details
	}
	return fmt.Sprintf("cannot find the module %s; %s", missing[1], adviceOnModule(missing[1]))
}
