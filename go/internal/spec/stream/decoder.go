package stream

import (
	"errors"
	"math"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// The tags of values, as in stream.proto.
const (
	tagBool = iota
	tagInt
	tagString
	tagModelValue
	tagSet
	tagSequence
	tagFunction
	tagIntervalFunction
)

// A decoder reads the values of one writer, which has its own table of strings.
type decoder struct {
	interner *values.Interner
	texts    []string
	// The texts as strings and as model values, once they are interned.
	interned [][2]values.Ref
	stack    []values.Ref
}

func (d *decoder) addTexts(texts []string) {
	d.texts = append(d.texts, texts...)
	d.interned = append(d.interned, make([][2]values.Ref, len(texts))...)
}

// decodeAll reads values that carry their own strings.
func decodeAll(interner *values.Interner, encoded *streampb.Values) ([]values.Ref, error) {
	d := decoder{interner: interner}
	d.addTexts(encoded.GetStrings())
	in := varint.NewReader(encoded.GetData())
	var refs []values.Ref
	for in.Len() > 0 {
		refs = append(refs, d.value(in, 0))
	}
	return refs, in.Err()
}

// placeholder is returned after an error. It is the integer 0, valid in any table.
const placeholder values.Ref = 1

func (d *decoder) value(in *varint.Reader, depth int) values.Ref {
	head := in.Uint()
	tag, payload := head&7, head>>3
	switch tag {
	case tagBool:
		return d.interner.InternBool(payload != 0)
	case tagInt:
		return d.integer(in, varint.Unzigzag(payload))
	case tagString, tagModelValue:
		index := in.Check(payload, len(d.texts), "string")
		if in.Err() != nil {
			return placeholder
		}
		known := &d.interned[index][tag-tagString]
		if *known == values.Absent {
			*known = d.interner.InternText(values.String+values.Kind(tag-tagString), d.texts[index])
		}
		return *known
	}
	if depth == values.MaxDepth {
		in.Fail(values.ErrTooDeep)
		return placeholder
	}
	base := len(d.stack)
	r := d.compound(in, tag, in.Count(payload), depth+1)
	d.stack = d.stack[:base]
	return r
}

func (d *decoder) integer(in *varint.Reader, n int64) values.Ref {
	if n < math.MinInt32 || n > math.MaxInt32 {
		in.Fail(errors.New("an integer is wider than TLC's"))
	}
	return d.interner.InternInt(int32(n))
}

func (d *decoder) compound(in *varint.Reader, tag uint64, size, depth int) values.Ref {
	base := len(d.stack)
	var firstKey int64
	if tag == tagIntervalFunction {
		firstKey = varint.Unzigzag(in.Uint())
	}
	for i := 0; i < size && in.Err() == nil; i++ {
		switch tag {
		case tagIntervalFunction:
			d.stack = append(d.stack, d.integer(in, firstKey+int64(i)))
		case tagFunction:
			key := d.value(in, depth)
			d.stack = append(d.stack, key)
		}
		element := d.value(in, depth)
		d.stack = append(d.stack, element)
	}
	switch tag {
	case tagSet:
		return d.interner.InternSet(d.stack[base:])
	case tagSequence:
		return d.interner.Intern(values.Sequence, d.stack[base:])
	}
	r, ok := d.interner.InternFunction(d.stack[base:])
	if !ok {
		in.Fail(errors.New("a function has a key twice"))
		return placeholder
	}
	return r
}
