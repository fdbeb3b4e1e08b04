package jsonx

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
)

// Member returns the value of one member of a JSON object, as a part of data.
// It returns nil if data is no object, or the member is absent or null.
func Member(data []byte, name string) []byte {
	if found := Lookup(data, name); string(found) != "null" {
		return found
	}
	return nil
}

// Lookup is Member that returns null as it is.
func Lookup(data []byte, name string) []byte {
	if !bytes.Contains(data, []byte(`"`+name+`"`)) {
		return nil
	}
	d := newDecoder(data, Limits{Depth: math.MaxInt}, 0) // whoever decodes the value applies the limits
	defer d.release()
	var found []byte
	err := d.members(d.tokens.PeekKind(), func(member []byte) error {
		wanted := string(member) == name
		raw, err := d.tokens.ReadValue()
		if wanted {
			found = raw
		}
		return err
	})
	if err != nil {
		return nil
	}
	return found
}

// Text returns a member that is a string, a number or a boolean as text, and otherwise "".
func Text(data []byte, name string) string {
	var text string
	if raw := Member(data, name); raw == nil || Decode(raw, &text, DefaultLimits) != nil {
		return ""
	}
	return text
}

// MarshalWithExtra encodes fields, a struct without a MarshalJSON, and adds the extra members to its object.
// An extra member may not shadow a field that is set.
func MarshalWithExtra[T any](fields *T, extra map[string]json.RawMessage) ([]byte, error) {
	data, err := json.Marshal(fields)
	if err != nil || len(extra) == 0 {
		return data, err
	}
	v := reflect.ValueOf(fields).Elem()
	known := planOf(v.Type()).fields
	data = data[:len(data)-1]
	for _, name := range slices.Sorted(maps.Keys(extra)) {
		if known[name] != nil && Member(append(slices.Clip(data), '}'), name) != nil {
			return nil, fmt.Errorf("%q is both a field and in Extra", name)
		}
		if !json.Valid(extra[name]) {
			return nil, fmt.Errorf("the value of %q in Extra is not valid JSON", name)
		}
		if len(data) > 1 {
			data = append(data, ',')
		}
		quoted, _ := json.Marshal(name) //nolint:errchkjson // a string always encodes
		data = append(append(append(data, quoted...), ':'), extra[name]...)
	}
	return append(data, '}'), nil
}

// Blank reports whether a value is one that servers write for "none": false, "", {} or [].
func Blank(raw []byte) bool {
	switch string(bytes.Join(bytes.Fields(raw[:min(len(raw), 64)]), nil)) {
	case "", "null", "false", `""`, "{}", "[]":
		return true
	}
	return false
}
