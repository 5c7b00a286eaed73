package machine

import (
	"math"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

func (m *Machine) integer(n *node, v V) int {
	if v.IsSmall() {
		return v.Small()
	}
	return m.wideInteger(n, v)
}

func (m *Machine) wideInteger(n *node, v V) int {
	i, isInt := m.IntOf(v)
	if !isInt {
		m.fail(n, "%s is not an integer", v)
	}
	return i
}

func (m *Machine) compileArithmetic(n *node, a, b operand) func() V {
	switch n.op {
	case "<":
		return func() V { return heap.Bool(m.integer(n, a.get()) < m.integer(n, b.get())) }
	case `\leq`:
		return func() V { return heap.Bool(m.integer(n, a.get()) <= m.integer(n, b.get())) }
	}
	o := n.op
	return func() V {
		x, y := a.get(), b.get()
		result, problem := calculate(o, m.integer(n, x), m.integer(n, y))
		if problem != "" {
			m.fail(n, "%s "+percents.Replace(string(o))+" %s "+problem, x, y)
		}
		return m.Int(result)
	}
}

const overflows = "is past the integers of 32 bits, which are all that TLC and a cover hold"

// calculate returns a result, or why there is none.
func calculate(o op, a, b int) (result int, problem string) {
	switch o[0] {
	case '+':
		result = a + b
	case '-':
		result = a - b
	case '*':
		result = a * b
	case '%':
		if b <= 0 {
			return 0, "has no value, since the divisor is not positive"
		}
		if result = a % b; result < 0 {
			result += b
		}
	case '^':
		if b < 0 || a == 0 && b == 0 {
			return 0, "has no value among the integers"
		}
		if power := math.Pow(float64(a), float64(b)); math.Abs(power) <= math.MaxUint32 {
			result = int(math.Round(power))
		} else {
			return 0, overflows
		}
	default:
		if b == 0 {
			return 0, "has no value, since the divisor is 0"
		}
		// The quotient is rounded down.
		if result = a / b; a%b != 0 && (a < 0) != (b < 0) {
			result--
		}
	}
	if result != int(int32(result)) {
		return 0, overflows
	}
	return result, ""
}

// percents makes text safe within a format.
var percents = strings.NewReplacer("%", "%%")
