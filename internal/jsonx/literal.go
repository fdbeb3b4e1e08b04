package jsonx

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
)

// verbatim marks the bytes that a string can hold as they are.
var verbatim = func() (table [256]bool) {
	for c := byte(' '); c < 0x7f; c++ {
		table[c] = !bytes.ContainsRune([]byte(`"\<>&`), rune(c))
	}
	return table
}()

// appendString escapes what encoding/json does. A provider may compare the bytes of two bodies under one idempotency key,
// and the first may have come from another version of this package.
func appendString(out []byte, s string) []byte {
	for i := range len(s) {
		if verbatim[s[i]] {
			continue
		}
		start := len(out)
		out, err := jsontext.AppendQuote(out, s)
		if quoted := out[start:]; err != nil || slices.ContainsFunc(quoted, mayNeedEscape) {
			quoted, _ = json.Marshal(s) //nolint:errchkjson // a string always encodes
			return append(out[:start], quoted...)
		}
		return out
	}
	return append(append(append(out, '"'), s...), '"')
}

// mayNeedEscape is true of the characters that mean something in HTML, and of the first byte of U+2028 and U+2029.
func mayNeedEscape(c byte) bool { return c == '<' || c == '>' || c == '&' || c == 0xe2 }

// appendFloat writes the shortest digits that read back as n. A coordinate or a duration has at most seven places,
// and no two decimals of 15 digits are the same float, so those need no search.
func appendFloat(out []byte, n float64) []byte {
	const scale = 1e7
	size := math.Abs(n)
	scaled := uint64(min(size, 1e8)*scale + 0.5)
	if size < 1e-6 || size >= 1e8 || float64(scaled)/scale != size {
		return jsontext.AppendFloat(out, n, 64)
	}
	if n < 0 {
		out = append(out, '-')
	}
	out = strconv.AppendUint(out, scaled/scale, 10)
	if scaled%scale == 0 {
		return out
	}
	point := len(out)
	out = strconv.AppendUint(out, scale+scaled%scale, 10) // the leading 1 keeps the zeros after it, and makes way for the point
	out[point] = '.'
	return bytes.TrimRight(out, "0")
}
