package jsonx

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/countersign/countersign/internal/numeral"
)

// object reads a struct.
func (d *decoder) object(v reflect.Value, p *plan, kind jsontext.Kind) error {
	type setAside struct {
		alias *alias
		raw   []byte
	}
	var aside []setAside
	var seen []*field // kept only where an alias could overwrite them
	matched := 0

	err := d.members(kind, func(name []byte) error {
		f, aliases := p.fields[string(name)], p.aliases[string(name)]
		if f != nil || aliases != nil {
			matched++
		}
		if f != nil && p.aliases != nil && d.tokens.PeekKind() != 'n' {
			seen = append(seen, f)
		}
		switch {
		case f != nil && aliases == nil && !p.loose:
			return d.field(v, f)
		case f == nil && aliases == nil && p.rest < 0:
			_, err := d.raw()
			return err
		}
		key := string(name)
		raw, err := d.raw()
		if err != nil {
			return err
		}
		for _, a := range aliases {
			aside = append(aside, setAside{a, raw})
		}
		return d.fieldOrRest(v, p, f, key, raw)
	})
	for _, s := range aside {
		if err == nil {
			err = d.alias(v, s.alias, s.raw, seen)
		}
	}
	d.matched = matched
	return err
}

func (d *decoder) field(v reflect.Value, f *field) error {
	target, p := v.Field(f.index), f.plan
	if f.scalar != nil {
		if kind := d.tokens.PeekKind(); kind == '"' || kind == '0' {
			target, p = follow(target, p, f.scalar)
		}
	}
	return within(f.name, d.value(target, p))
}

// fieldOrRest reads raw into f or, where the struct allows, keeps it among the unknown members.
func (d *decoder) fieldOrRest(v reflect.Value, p *plan, f *field, name string, raw []byte) error {
	if f != nil {
		err := d.nested(raw, func(inner *decoder) error { return inner.field(v, f) })
		if err == nil || !p.loose || errors.Is(err, numeral.ErrRange) {
			return err
		}
		v.Field(f.index).SetZero()
	}
	if p.rest >= 0 {
		rest := v.Field(p.rest).Addr().Interface().(*map[string]json.RawMessage)
		if *rest == nil {
			*rest = map[string]json.RawMessage{}
		}
		(*rest)[name] = bytes.Clone(raw)
	}
	return nil
}

// alias fills a's target, unless the document named that itself.
func (d *decoder) alias(v reflect.Value, a *alias, raw []byte, seen []*field) error {
	for _, f := range seen {
		if f == a.field && a.path == nil {
			return nil
		}
	}
	if a.inner != "" {
		raw = Member(raw, a.inner)
	}
	if raw == nil || string(raw) == "null" {
		return nil
	}
	target, p := follow(v.Field(a.field.index), a.field.plan, a.path)
	if !target.IsZero() {
		return nil
	}
	return within(a.name, d.nested(raw, func(inner *decoder) error { return inner.value(target, p) }))
}

// follow descends through nested structs by member names, allocating on the way.
func follow(v reflect.Value, p *plan, path []string) (reflect.Value, *plan) {
	for _, name := range path {
		if p.kind == pointerKind {
			if v.IsNil() {
				v.Set(reflect.New(v.Type().Elem()))
			}
			v, p = v.Elem(), p.elem
		}
		f := p.fields[name]
		v, p = v.Field(f.index), f.plan
	}
	return v, p
}
