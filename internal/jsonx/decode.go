// Package jsonx decodes the JSON that real servers send into the generated types, in one pass.
//
// It accepts unknown members, null anywhere, numbers and booleans in strings and the
// reverse, [] for an empty object and an object with numeric keys for an array. What it
// cannot read without guessing is an error that names the member but never its value.
//
// Three struct tags, written by the generator, let one type read two shapes:
//
//	scalar:"key"          a string or number in place of this object is its member key
//	also:"amount=give"    the sibling member amount (or a.b, the member b of a) fills this field's member give, if nothing else did
//	rest:"loose"          this map takes unknown members; if loose, also known ones of another type
package jsonx

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
)

// Limits bound the work that a document can cause.
type Limits struct {
	Depth           int
	DecimalLength   int
	DecimalExponent int
}

// DefaultLimits are far beyond any real reply.
var DefaultLimits = Limits{Depth: 100, DecimalLength: 200, DecimalExponent: 100}

// The errors that callers tell apart.
var (
	ErrDepth        = errors.New("the JSON is nested too deeply")
	ErrUnrecognised = errors.New("none of the expected members is there")
)

var lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

type decoder struct {
	tokens  jsontext.Decoder
	input   bytes.Buffer
	data    []byte
	limits  Limits
	depth   int    // of the value that data was cut from
	text    []byte // scratch for unquoting
	matched int    // known members of the struct read last
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

func newDecoder(data []byte, limits Limits, depth int) *decoder {
	d := decoders.Get().(*decoder)
	d.data, d.limits, d.depth, d.matched = bytes.TrimPrefix(data, []byte("\ufeff")), limits, depth, 0
	d.input = *bytes.NewBuffer(d.data) // which the tokenizer reads in place
	d.tokens.Reset(&d.input, lenient...)
	return d
}

func (d *decoder) release() {
	d.data, d.input = nil, bytes.Buffer{}
	d.tokens.Reset(&d.input)
	decoders.Put(d)
}

// Decode reads data into out.
func Decode[T any](data []byte, out *T, limits Limits) error {
	_, err := decode(data, reflect.ValueOf(out).Elem(), limits)
	return err
}

// DecodeResult is Decode for a call's result, which must not be a silent zero: a struct
// needs at least one member that it knows, and a slice or a map is never left nil.
func DecodeResult[T any](data []byte, out *T, limits Limits) error {
	v := reflect.ValueOf(out).Elem()
	matched, err := decode(data, v, limits)
	switch kind := v.Kind(); {
	case err != nil:
		return err
	case kind == reflect.Struct && matched == 0:
		return ErrUnrecognised
	case kind == reflect.Slice && v.IsNil():
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	case kind == reflect.Map && v.IsNil():
		v.Set(reflect.MakeMap(v.Type()))
	}
	return nil
}

func decode(data []byte, v reflect.Value, limits Limits) (matched int, err error) {
	d := newDecoder(data, limits, 0)
	defer d.release()
	if err = d.value(v, planOf(v.Type())); err == nil {
		if _, end := d.tokens.ReadToken(); end != io.EOF { //nolint:errorlint // a wrapped EOF is a value cut short
			err = errors.New("there is more after the JSON value")
		}
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		err = fmt.Errorf("not valid JSON at byte %d", syntax.ByteOffset) // its own text quotes the input
	} else if errors.Is(err, io.EOF) {
		err = errors.New("the body is empty")
	}
	return d.matched, err
}

// nested decodes a value that was set aside.
func (d *decoder) nested(raw []byte, read func(*decoder) error) error {
	inner := newDecoder(raw, d.limits, d.depth+d.tokens.StackDepth())
	defer inner.release()
	return read(inner)
}

func (d *decoder) value(v reflect.Value, p *plan) error {
	kind := d.tokens.PeekKind()
	switch {
	case p.kind == rawKind:
		raw, err := d.raw()
		v.SetBytes(bytes.Clone(raw))
		return err
	case kind == 'n' && p.kind != jsonKind, kind == 0:
		_, err := d.tokens.ReadToken()
		return err
	}
	switch p.kind {
	case pointerKind:
		return d.pointer(v, p, kind)
	case structKind:
		return d.object(v, p, kind)
	case mapKind:
		return d.dictionary(v, p, kind)
	case sliceKind:
		return d.list(v, p, kind)
	default:
		return d.scalar(v, p, kind)
	}
}

func (d *decoder) pointer(v reflect.Value, p *plan, kind jsontext.Kind) error {
	if kind == '"' && p.elem.kind != stringKind || kind == '[' && p.elem.kind == structKind {
		// "" for a number and [] for an object say that there is none.
		rest := bytes.TrimLeft(d.data[d.tokens.InputOffset():], " \t\r\n:,")
		if bytes.HasPrefix(rest, []byte(`""`)) || bytes.HasPrefix(rest, []byte(`[]`)) {
			return d.tokens.SkipValue()
		}
	}
	target := reflect.New(v.Type().Elem())
	err := d.value(target.Elem(), p.elem)
	if err == nil {
		v.Set(target)
	}
	return err
}

// open enters an object or an array.
func (d *decoder) open() error {
	if d.depth+d.tokens.StackDepth() >= d.limits.Depth {
		return fmt.Errorf("%w: more than %d levels", ErrDepth, d.limits.Depth)
	}
	_, err := d.tokens.ReadToken()
	return err
}

// raw returns the next value, as a part of the input.
func (d *decoder) raw() ([]byte, error) {
	if kind := d.tokens.PeekKind(); kind != '{' && kind != '[' {
		return d.tokens.ReadValue()
	}
	outside := d.tokens.StackDepth()
	err := d.open()
	start := d.tokens.InputOffset() - 1
	for err == nil && d.tokens.StackDepth() > outside {
		if kind := d.tokens.PeekKind(); kind == '{' || kind == '[' {
			err = d.open()
		} else {
			_, err = d.tokens.ReadToken()
		}
	}
	if err != nil {
		return nil, err
	}
	return d.data[start:d.tokens.InputOffset()], nil
}

// members calls read for each member of an object, with a name that is valid until the next read. It takes [] as empty.
func (d *decoder) members(kind jsontext.Kind, read func(name []byte) error) error {
	if kind != '{' && kind != '[' {
		return mismatch(kind, "an object")
	}
	if err := d.open(); err != nil {
		return err
	}
	if next := d.tokens.PeekKind(); kind == '[' && next != ']' && next != 0 {
		return mismatch(kind, "an object")
	}
	for d.tokens.PeekKind() == '"' {
		name, err := d.tokens.ReadValue()
		if err != nil {
			return err
		}
		if err := read(d.unquote(name)); err != nil {
			return err
		}
	}
	_, err := d.tokens.ReadToken()
	return err
}

func (d *decoder) dictionary(v reflect.Value, p *plan, kind jsontext.Kind) error {
	v.Set(reflect.MakeMap(v.Type()))
	return d.members(kind, func(name []byte) error {
		key, item := reflect.ValueOf(string(name)), reflect.New(v.Type().Elem()).Elem()
		var err error
		if next := d.tokens.PeekKind(); p.elem.kind == stringKind && (next == '{' || next == '[') {
			var raw []byte // free-form metadata keeps a nested value as its JSON text
			raw, err = d.raw()
			item.SetString(string(raw))
		} else {
			err = d.value(item, p.elem)
		}
		v.SetMapIndex(key, item)
		return within("*", err)
	})
}

func (d *decoder) list(v reflect.Value, p *plan, kind jsontext.Kind) error {
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	item := func() error {
		n := v.Len()
		if n == v.Cap() {
			v.Grow(max(1, n)) // doubling keeps the cost per item flat
		}
		v.SetLen(n + 1)
		if err := d.value(v.Index(n), p.elem); err != nil {
			return within(strconv.Itoa(n), err)
		}
		return nil
	}
	switch kind {
	case '[':
		err := d.open()
		for err == nil && d.tokens.PeekKind() != ']' {
			err = item()
		}
		if err == nil {
			_, err = d.tokens.ReadToken()
		}
		return err
	case '{': // PHP writes an array with gaps so
		return d.members(kind, func(name []byte) error {
			if _, err := strconv.ParseUint(string(name), 10, 64); err != nil {
				return mismatch(kind, "an array")
			}
			return item()
		})
	default:
		return mismatch(kind, "an array")
	}
}

// unquote returns a JSON string's text, valid until the next call.
func (d *decoder) unquote(quoted []byte) []byte {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	d.text, _ = jsontext.AppendUnquote(d.text[:0], quoted) // only invalid UTF-8 is left to complain of, and is replaced
	return d.text
}

func mismatch(got jsontext.Kind, want string) error {
	names := map[jsontext.Kind]string{'{': "an object", '[': "an array", '"': "a string", '0': "a number", 't': "a boolean", 'f': "a boolean"}
	return fmt.Errorf("%s where %s belongs", names[got], want)
}

// A memberError says where in the document err arose.
type memberError struct {
	path []string
	err  error
}

func (e *memberError) Error() string { return strings.Join(e.path, ".") + ": " + e.err.Error() }
func (e *memberError) Unwrap() error { return e.err }

func within(name string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*memberError](err); ok {
		return &memberError{path: append([]string{name}, inner.path...), err: inner.err}
	}
	return &memberError{path: []string{name}, err: err}
}
