package auth

import (
	"slices"
	"strconv"
	"strings"

	"github.com/countersign/countersign/internal/route"
)

// QueryDecoded is a [Scheme.Query] that keeps the order and undoes the percent-encoding. A "+" becomes a space.
func QueryDecoded(dst []byte, sent string) []byte { return append(dst, unescape(sent)...) }

// QuerySorted is a [Scheme.Query] that sorts the pairs by name and then by value, and leaves each as it was sent.
func QuerySorted(dst []byte, sent string) []byte {
	pairs := strings.FieldsFunc(sent, func(r rune) bool { return r == '&' })
	slices.SortFunc(pairs, func(a, b string) int {
		return slices.Compare(strings.SplitN(a, "=", 2), strings.SplitN(b, "=", 2))
	})
	return append(dst, strings.Join(pairs, "&")...)
}

// QuerySortedDecoded is a [Scheme.Query] that decodes the pairs, and sorts them by name and then by value.
func QuerySortedDecoded(dst []byte, sent string) []byte {
	return appendSorted(dst, decodeQuery(make([]queryPair, 0, 4), sent))
}

// QuerySortedEncoded is a [Scheme.Query] that encodes the pairs afresh as RFC 3986 says,
// with %20 for a space, and sorts them by name and then by value.
func QuerySortedEncoded(dst []byte, sent string) []byte {
	pairs := decodeQuery(make([]queryPair, 0, 8), sent)
	for i, p := range pairs {
		pairs[i] = queryPair{route.Escape(p.name), route.Escape(p.value)}
	}
	return appendSorted(dst, pairs)
}

type queryPair struct{ name, value string }

func appendSorted(dst []byte, pairs []queryPair) []byte {
	slices.SortFunc(pairs, func(a, b queryPair) int {
		if a.name == b.name {
			return strings.Compare(a.value, b.value)
		}
		return strings.Compare(a.name, b.name)
	})
	for i, p := range pairs {
		if i > 0 {
			dst = append(dst, '&')
		}
		dst = append(append(append(dst, p.name...), '='), p.value...)
	}
	return dst
}

// decodeQuery appends the decoded pairs of a query to dst, in order.
func decodeQuery(dst []queryPair, query string) []queryPair {
	escaped := hasEscape(query)
	for query != "" {
		var pair string
		if pair, query, _ = strings.Cut(query, "&"); pair != "" {
			name, value, _ := strings.Cut(pair, "=")
			if escaped {
				name, value = unescape(name), unescape(value)
			}
			dst = append(dst, queryPair{name, value})
		}
	}
	return dst
}

func hasEscape(s string) bool {
	return strings.IndexByte(s, '%') >= 0 || strings.IndexByte(s, '+') >= 0
}

// unescape decodes a query component. Unlike url.QueryUnescape it keeps a "%"
// that starts no escape, as PHP and JavaScript servers do.
func unescape(s string) string {
	if !hasEscape(s) {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '+' {
			c = ' '
		} else if c == '%' && i+2 < len(s) {
			if n, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				c = byte(n)
				i += 2
			}
		}
		out = append(out, c)
	}
	return string(out)
}
