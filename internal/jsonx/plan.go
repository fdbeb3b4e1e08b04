package jsonx

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"sync"

	"github.com/countersign/countersign/value"
)

type planKind int

const (
	stringKind planKind = iota
	boolKind
	intKind
	floatKind
	decimalKind
	timeKind
	rawKind
	jsonKind // it has its own UnmarshalJSON
	pointerKind
	sliceKind
	mapKind
	structKind
)

// A plan says how to decode one type. It is worked out once.
type plan struct {
	kind    planKind
	elem    *plan
	fields  map[string]*field
	aliases map[string][]*alias // by the member that they read
	rest    int                 // the index of the map of unknown members, or -1
	loose   bool
}

type field struct {
	name   string
	index  int
	plan   *plan
	scalar []string
}

type alias struct {
	name  string
	inner string // the member of name that is read, if not all of it
	field *field
	path  []string
}

var plans sync.Map // of reflect.Type to *plan

func planOf(t reflect.Type) *plan {
	p, ok := plans.Load(t)
	if !ok {
		p, _ = plans.LoadOrStore(t, newPlan(t, map[reflect.Type]*plan{}))
	}
	return p.(*plan)
}

// newPlan panics on a type that the generator should not have produced.
func newPlan(t reflect.Type, begun map[reflect.Type]*plan) *plan {
	if p := begun[t]; p != nil {
		return p
	}
	p := &plan{kind: kindOf(t), rest: -1}
	begun[t] = p
	switch p.kind {
	case pointerKind, sliceKind, mapKind:
		p.elem = newPlan(t.Elem(), begun)
	case structKind:
		p.fields = map[string]*field{}
		for f := range t.Fields() {
			p.addField(f, begun)
		}
	default:
	}
	return p
}

func kindOf(t reflect.Type) planKind {
	switch t {
	case reflect.TypeFor[json.RawMessage]():
		return rawKind
	case reflect.TypeFor[value.DecimalNumber](), reflect.TypeFor[value.DecimalString]():
		return decimalKind
	case reflect.TypeFor[value.Time]():
		return timeKind
	}
	if t.Kind() == reflect.Struct {
		if f, ok := t.FieldByName("Extra"); ok && f.Tag.Get("rest") != "" {
			return structKind // its UnmarshalJSON comes back here
		}
	}
	if reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) {
		return jsonKind
	}
	kind, ok := map[reflect.Kind]planKind{
		reflect.String: stringKind, reflect.Bool: boolKind, reflect.Int: intKind, reflect.Int32: intKind, reflect.Int64: intKind,
		reflect.Float64: floatKind, reflect.Pointer: pointerKind, reflect.Slice: sliceKind, reflect.Map: mapKind, reflect.Struct: structKind,
	}[t.Kind()]
	if !ok {
		panic(fmt.Sprintf("jsonx: cannot decode into %s", t))
	}
	return kind
}

func (p *plan) addField(sf reflect.StructField, begun map[reflect.Type]*plan) {
	if rest := sf.Tag.Get("rest"); rest != "" {
		p.rest, p.loose = sf.Index[0], rest == "loose"
	}
	name, _, _ := strings.Cut(sf.Tag.Get("json"), ",")
	if name == "" || name == "-" {
		return
	}
	f := &field{name: name, index: sf.Index[0], plan: newPlan(sf.Type, begun), scalar: splitPath(sf.Tag.Get("scalar"))}
	p.fields[name] = f
	for entry := range strings.FieldsSeq(sf.Tag.Get("also")) {
		if p.aliases == nil {
			p.aliases = map[string][]*alias{}
		}
		source, path, _ := strings.Cut(entry, "=")
		source, inner, _ := strings.Cut(source, ".")
		p.aliases[source] = append(p.aliases[source], &alias{name: source, inner: inner, field: f, path: splitPath(path)})
	}
}

func splitPath(path string) []string {
	if path == "" {
		return nil
	}
	return strings.Split(path, ".")
}
