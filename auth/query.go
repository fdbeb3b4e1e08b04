package auth

import (
	"strconv"
	"strings"
)

type queryPair struct{ name, value string }

// decodeQuery appends the decoded pairs of a query to dst, in order.
func decodeQuery(dst []queryPair, query string) []queryPair {
	for query != "" {
		var pair string
		if pair, query, _ = strings.Cut(query, "&"); pair != "" {
			name, value, _ := strings.Cut(pair, "=")
			dst = append(dst, queryPair{unescape(name), unescape(value)})
		}
	}
	return dst
}

// unescape decodes a query component. Unlike url.QueryUnescape it keeps a "%"
// that starts no escape, as PHP and JavaScript servers do.
func unescape(s string) string {
	if strings.IndexByte(s, '%') < 0 && strings.IndexByte(s, '+') < 0 {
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
