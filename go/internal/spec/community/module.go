package community

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"regexp"
	"strings"

	"github.com/tlacover/tlacover/go/internal/spec/source"
)

var (
	opening = regexp.MustCompile(`MODULE\s+(\w+)\s*-+(\s*EXTENDS\s+\w+(\s*,\s*\w+)*)?`)
	uses    = regexp.MustCompile(`\bEXTENDS\s+\w+(\s*,\s*\w+)*|\bINSTANCE\s+\w+`)
	// A unit starts at the margin. Anything that is laid out otherwise counts as part of the one before, which is then not genuine.
	unitStart = regexp.MustCompile(`(?m)^ ?(\w[^\n=]*==|(LOCAL|RECURSIVE|INSTANCE|ASSUME|THEOREM|LEMMA)\b|----|====)`)
	header    = regexp.MustCompile(`^ ?(?:LOCAL\s+)?(\w+)\s*(?:\(([\w\s,()]*)\)|\[[^=]*\])?\s*==`)
	word      = regexp.MustCompile(`\w*[A-Za-z]\w*`)
)

// A module is read from its text, since it must be changed before SANY parses it.
type module struct {
	name string
	// code is text with its comments blanked.
	text, code   []byte
	afterExtends int
	used         []string
	definitions  []*definition
}

// A definition has offsets into its module's text.
type definition struct {
	module           *module
	name             string
	parameters       []string
	start, body, end int
}

func readModule(files fs.FS, path string) (*module, error) {
	data, err := fs.ReadFile(files, path)
	if err != nil {
		return nil, err
	}
	return parseModule(path, data)
}

// parseModule finds nothing in a file that is no module, and leaves it to SANY to say so.
func parseModule(path string, data []byte) (*module, error) {
	text, code, err := source.Clean(path, data)
	if err != nil {
		return nil, err
	}
	m := &module{text: text, code: code}
	at := opening.FindSubmatchIndex(code)
	if at == nil {
		return m, nil
	}
	m.name, m.afterExtends = string(code[at[2]:at[3]]), at[1]
	for _, clause := range uses.FindAll(code, -1) {
		m.used = append(m.used, word.FindAllString(string(clause), -1)[1:]...)
	}
	starts := unitStart.FindAllIndex(code, -1)
	for i := 1; i < len(starts); i++ {
		start, end := starts[i-1][0], starts[i][0]
		if parts := header.FindStringSubmatch(string(code[start:end])); parts != nil {
			m.definitions = append(m.definitions, &definition{m, parts[1], word.FindAllString(parts[2], -1), start, start + len(parts[0]), end})
		}
	}
	return m, nil
}

// definition returns nil if the module is nil, or has none of that name.
func (m *module) definition(name string) *definition {
	if m == nil {
		return nil
	}
	for _, d := range m.definitions {
		if d.name == name {
			return d
		}
	}
	return nil
}

// fingerprint ignores comments and layout.
func (d *definition) fingerprint() string {
	sum := sha256.Sum256([]byte(strings.Join(strings.Fields(string(d.module.code[d.start:d.end])), "")))
	return fmt.Sprintf("%s!%s:%x", d.module.name, d.name, sum[:6])
}
