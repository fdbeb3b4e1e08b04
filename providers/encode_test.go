package providers_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/value"
)

// TestTheEncoderWritesWhatEncodingJSONWould compares bytes, not only meaning, for random values of every type of body.
func TestTheEncoderWritesWhatEncodingJSONWould(t *testing.T) {
	random, tested := newFiller(2), map[reflect.Type]bool{}
	for _, method := range typedMethods() {
		for body := range method.Ins() {
			if body.Kind() == reflect.Pointer || !isGenerated(body) || tested[body] {
				continue
			}
			tested[body] = true
			for range 40 {
				v := reflect.New(body).Elem()
				random.fill(v, 0)
				got, err := jsonx.EncodeRequest(v.Addr().Interface())
				require.NoError(t, err, body)
				require.Equal(t, string(levelByLevel(t, v)), string(got), body)
			}
		}
	}
	assert.Greater(t, len(tested), 45)
}

// levelByLevel is the slow and plain way to encode: encoding/json writes each struct's fields, and Extra is joined on.
func levelByLevel(t *testing.T, v reflect.Value) json.RawMessage {
	t.Helper()
	marshal := func(v any) json.RawMessage {
		data, err := json.Marshal(v)
		require.NoError(t, err)
		return data
	}
	switch {
	case !isGenerated(v.Type()), v.Kind() != reflect.Struct && v.IsZero():
	case v.Kind() == reflect.Pointer:
		return levelByLevel(t, v.Elem())
	case v.Kind() == reflect.Slice:
		items := []json.RawMessage{}
		for _, item := range v.Seq2() {
			items = append(items, levelByLevel(t, item))
		}
		return marshal(items)
	case v.Kind() == reflect.Struct && v.Type().Field(0).IsExported():
		data := marshal(withoutMethods(t, v).Interface())
		if field := v.FieldByName("Extra"); field.IsValid() {
			extra := field.Interface().(map[string]json.RawMessage)
			for _, name := range slices.Sorted(maps.Keys(extra)) {
				if data = data[:len(data)-1]; len(data) > 1 {
					data = append(data, ',')
				}
				data = fmt.Appendf(data, "%s:%s}", marshal(name), extra[name])
			}
		}
		return marshal(data)
	}
	return marshal(v.Interface())
}

// withoutMethods copies a struct to a type that has its tags alone, and holds its generated parts as JSON.
func withoutMethods(t *testing.T, v reflect.Value) reflect.Value {
	t.Helper()
	var fields []reflect.StructField
	var values []reflect.Value
	for field, inner := range v.Fields() {
		if isGenerated(field.Type) && !inner.IsZero() {
			inner = reflect.ValueOf(levelByLevel(t, inner))
		}
		fields, values = append(fields, reflect.StructField{Name: field.Name, Type: inner.Type(), Tag: field.Tag}), append(values, inner)
	}
	plain := reflect.New(reflect.StructOf(fields)).Elem()
	for i, inner := range values {
		plain.Field(i).Set(inner)
	}
	return plain
}

// isGenerated reports whether t is one of the specs' types, or a pointer to one, or a list or a page of them.
func isGenerated(t reflect.Type) bool {
	if kind := t.Kind(); kind == reflect.Pointer || kind == reflect.Slice {
		return isGenerated(t.Elem())
	}
	return strings.Contains(t.PkgPath(), "/countersign/gen/") || strings.HasPrefix(t.Name(), "Page[")
}

// A filler makes random values. If full, they have every field set, and only text that JSON can keep.
type filler struct {
	*rand.Rand
	full bool
}

func newFiller(seed uint64) *filler { return &filler{Rand: rand.New(rand.NewPCG(seed, seed))} }

func (f *filler) oneOf(choices ...string) string { return choices[f.IntN(len(choices))] }

func (f *filler) text() (s string) {
	if f.full {
		return f.oneOf("a", "Тверская, 7", `"quoted" <b>`)
	}
	for range f.IntN(4) {
		s += f.oneOf("a", "09:00 ", "Тверская", "—", "😀", `"`, `\`, "/", "<", ">", "&", "\n", "\b", "\x00", "\x7f", "\u2028", "\u2029", "\ufffd", "\xff")
	}
	return s
}

func (f *filler) raw() string {
	if f.full {
		return f.oneOf(`1.10`, `{"a":[null]}`)
	}
	return f.oneOf(`1.10`, `-0`, `1E400`, `null`, ` { "b" : [ 1, "<\u0041\/>" ], "b": {} } `, "\"\u2028\xff\"")
}

// sample returns JSON for a type that only JSON can fill, or "".
func (f *filler) sample(v reflect.Value) string {
	switch v.Interface().(type) {
	case json.RawMessage:
		return f.raw()
	case value.DecimalNumber, value.DecimalString:
		return f.oneOf("0", "-1500.10", "0.000000000000000001", "123456789012345678901234567890")
	case value.ID, value.TimeZone:
		return f.oneOf("7", "-3.5", `"7"`, `""`, `"<склад>"`)
	case value.Time:
		return f.oneOf(`"2026-01-15T09:00:00.120+03:00"`, `"2026-01-15 09:00:00"`)
	}
	if v.Kind() == reflect.Struct && !v.Type().Field(0).IsExported() { // a union
		return f.oneOf("300", `{"fixed":1}`)
	}
	return ""
}

func (f *filler) fill(v reflect.Value, depth int) {
	if sample := f.sample(v); sample != "" {
		if err := v.Addr().Interface().(json.Unmarshaler).UnmarshalJSON([]byte(sample)); err != nil {
			panic(err)
		}
		return
	}
	size := f.IntN(3)
	if f.full {
		size = 1
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(f.text())
	case reflect.Bool:
		v.SetBool(f.full || size > 0)
	case reflect.Int, reflect.Int32, reflect.Int64:
		v.SetInt(int64(f.Uint64())>>f.IntN(64) | int64(size&1))
	case reflect.Float64:
		v.SetFloat(float64(size) * f.NormFloat64() * math.Pow10(f.IntN(60)-30))
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(v.Elem(), depth)
	case reflect.Slice:
		if depth > 12 { // a type can hold itself
			size = 0
		}
		v.Set(reflect.MakeSlice(v.Type(), size, size))
		for _, item := range v.Seq2() {
			f.fill(item, depth+1)
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range max(size, 1) {
			key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			f.fill(key, depth) // that of a Nullable is a bool
			f.fill(item, depth+1)
			v.SetMapIndex(key, item)
		}
	default:
		for field, inner := range v.Fields() {
			if f.full || !strings.HasSuffix(field.Tag.Get("json"), ",omitzero") || f.IntN(3) == 0 {
				f.fill(inner, depth+1)
			}
		}
	}
}
