package jsonx

import (
	"encoding"
	"encoding/json"
	"errors"
	"reflect"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/countersign/countersign/internal/numeral"
	"github.com/countersign/countersign/value"
)

func (d *decoder) scalar(v reflect.Value, p *plan, kind jsontext.Kind) error {
	text, err := d.raw()
	switch {
	case err != nil:
		return err
	case p.kind == jsonKind:
		return v.Addr().Interface().(json.Unmarshaler).UnmarshalJSON(text)
	case kind == '{', kind == '[':
		return mismatch(kind, "a string, a number or a boolean")
	case kind == '"':
		text = d.unquote(text)
	}
	switch {
	case p.kind == stringKind:
		v.SetString(string(text))
		return nil
	case len(text) == 0:
		return nil
	case p.kind == boolKind:
		b, err := strconv.ParseBool(string(text))
		if err != nil {
			return mismatch(kind, "a boolean")
		}
		v.SetBool(b)
		return nil
	case p.kind == intKind && (kind == 't' || kind == 'f'):
		if kind == 't' {
			v.SetInt(1)
		}
		return nil
	case p.kind != timeKind:
		if _, err := numeral.Check(string(text), d.limits.DecimalLength, d.limits.DecimalExponent); err != nil {
			return err
		}
	}
	switch p.kind {
	case intKind:
		return setInt(v, text)
	case floatKind:
		n, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			return numeral.ErrRange
		}
		v.SetFloat(n)
		return nil
	default:
		return v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText(text)
	}
}

// setInt takes 5000.0 and 5e3 too, but never rounds.
func setInt(v reflect.Value, text []byte) error {
	n, err := strconv.ParseInt(string(text), 10, 64)
	if err != nil {
		exact, _ := value.ParseDecimalNumber(string(text))
		d := exact.Decimal()
		if !exact.IsSet() || !d.IsInteger() || !d.BigInt().IsInt64() {
			return errors.New("not a whole number of at most 64 bits")
		}
		n = d.IntPart()
	}
	if v.OverflowInt(n) {
		return errors.New("too large a number")
	}
	v.SetInt(n)
	return nil
}
