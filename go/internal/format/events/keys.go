package events

import (
	"fmt"
	"slices"
	"strings"
)

// checkOtherKey lets a log have keys of its own, but none that seems meant as one of ours.
// The value must fit too, since a logger's "time" or "message" is often one letter from a variable.
func (r *Reader) checkOtherKey(key string, members object) error {
	value := members[key]
	list, isList := value.([]any)
	if hasOperations(list) {
		return r.noSuchVariable()
	}
	_, isText := value.(string)
	_, isObject := value.(object)
	name := folded(key)
	for _, known := range slices.Concat(ownKeys, r.variables) {
		if value == nil || members[known] != nil {
			continue
		}
		var isMeant bool
		switch known {
		case keyEvent:
			isMeant = isText && isTypo(name, known)
		case keyArguments:
			isMeant = isTypo(name, folded(known))
		case keyBefore:
			isMeant = isTypo(name, known) && r.speaksOfVariables(value)
		case keyStart, keyClock:
			// Words such as "block" and "lock" differ from these in their first letter, which typos seldom do.
			isMeant = isTypo(name, known) && name[0] == known[0] && isTime(value)
		case keyEnd:
			isMeant = isLikeEnd(name) && isAfterStart(value, members[keyStart])
		default:
			isMeant = name == folded(known) && !isText || len(known) >= 5 && isTypo(name, folded(known)) && (isList || isObject)
		}
		if isMeant {
			return fmt.Errorf("this key is not known, and looks like a misspelling of %q; correct it, or give it another name", known)
		}
	}
	return nil
}

func (r *Reader) noSuchVariable() error {
	return fmt.Errorf("the spec has no such variable; it has %s", strings.Join(r.variables, ", "))
}

func (r *Reader) ignore(key string) {
	const maxListed = 20
	if len(r.Ignored) < maxListed && !slices.Contains(r.Ignored, key) {
		r.Ignored = append(r.Ignored, key)
	}
}

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

func folded(name string) string { return strings.ToLower(separators.Replace(name)) }

// isTypo reports whether two names differ by at most one letter, or one swap of neighbours.
func isTypo(a, b string) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// isLikeEnd is generous, since an event that has lost its end need not have happened, and so always passes.
func isLikeEnd(name string) bool {
	return isTypo(name, keyEnd) || slices.ContainsFunc([]string{keyEnd, "stop", "finish"}, func(word string) bool { return strings.HasPrefix(name, word) })
}

func isTime(value any) bool {
	_, err := timeOf(value)
	return err == nil
}

func isAfterStart(value, start any) bool {
	end, err := timeOf(value)
	begin, startErr := timeOf(start)
	return err == nil && startErr == nil && end.Compare(begin) >= 0
}
