package loose

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// maxInterval bounds the memory for a key such as 1..1000000000.
const maxInterval = 1 << 12

var (
	printedToken = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"|<<|>>|\|->|:>|@@|\.\.|-?\w+|\S`)
	printedName  = regexp.MustCompile(`^\w*[A-Za-z]\w*$`)
	unescaper    = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\t`, "\t", `\n`, "\n", `\f`, "\f", `\r`, "\r")
)

// ParsePrinted reads a value in TLA+ notation, which is how TLC's JSON has every key
// but a string. It reports false for any other text.
func ParsePrinted(text string) (tla.Value, bool) {
	p := &printedParser{tokens: printedToken.FindAllString(text, -1)}
	value := p.value(0)
	return value, !p.hasFailed && len(p.tokens) == 0
}

type printedParser struct {
	tokens    []string
	hasFailed bool
}

func (p *printedParser) next() string {
	if len(p.tokens) == 0 {
		p.hasFailed = true
		return ""
	}
	token := p.tokens[0]
	p.tokens = p.tokens[1:]
	return token
}

func (p *printedParser) accept(token string) bool {
	return len(p.tokens) > 0 && p.tokens[0] == token && p.next() == token
}

func (p *printedParser) expect(token string) { p.hasFailed = p.next() != token || p.hasFailed }

func (p *printedParser) items(separator, end string, item func()) {
	if p.accept(end) {
		return
	}
	for more := true; more && !p.hasFailed; more = p.accept(separator) {
		item()
	}
	p.expect(end)
}

func (p *printedParser) value(depth int) tla.Value {
	if depth > values.MaxDepth {
		p.hasFailed = true
		return tla.Value{}
	}
	var elements []tla.Value
	var entries tla.Map[tla.Value, tla.Value]
	element := func() { elements = append(elements, p.value(depth+1)) }
	entry := func(key tla.Value, arrow string) {
		p.expect(arrow)
		entries = append(entries, tla.Entry[tla.Value, tla.Value]{Key: key, Value: p.value(depth + 1)})
	}
	switch token := p.next(); token {
	case "{":
		p.items(",", "}", element)
		return tla.SetOf(elements...)
	case "<<":
		p.items(",", ">>", element)
		return tla.Sequence(elements...)
	case "[":
		p.items(",", "]", func() { entry(tla.String(p.next()), "|->") })
		return tla.Function(entries)
	case "(":
		p.items("@@", ")", func() { entry(p.value(depth+1), ":>") })
		return tla.Function(entries)
	default:
		return p.atomOrInterval(token)
	}
}

func (p *printedParser) atomOrInterval(token string) tla.Value {
	switch {
	case token == "TRUE" || token == "FALSE":
		return tla.Bool(token == "TRUE")
	case len(token) > 1 && token[0] == '"':
		return tla.String(unescaper.Replace(token[1 : len(token)-1]))
	case printedName.MatchString(token):
		return tla.ModelValue(token)
	}
	low := p.integer(token)
	if !p.accept("..") {
		return tla.Int(low)
	}
	high := p.integer(p.next())
	p.hasFailed = p.hasFailed || high-low >= maxInterval
	var elements []tla.Value
	for n := low; n <= high && !p.hasFailed; n++ {
		elements = append(elements, tla.Int(n))
	}
	return tla.SetOf(elements...)
}

func (p *printedParser) integer(token string) int {
	n, err := strconv.ParseInt(token, 10, 32)
	p.hasFailed = p.hasFailed || err != nil
	return int(n)
}
