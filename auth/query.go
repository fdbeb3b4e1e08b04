package auth

import "strconv"

type queryPair struct{ name, value string }

// decodeQuery appends the decoded pairs of a query to dst, in order.
func decodeQuery(dst []queryPair, query string) []queryPair {
	start, equals, escaped := 0, -1, false
	for i := 0; i <= len(query); i++ {
		switch {
		case i == len(query) || query[i] == '&':
			p := queryPair{name: query[start:i]}
			if equals >= 0 {
				p = queryPair{query[start:equals], query[equals+1 : i]}
			}
			if escaped {
				p = queryPair{unescape(p.name), unescape(p.value)}
			}
			if i > start {
				dst = append(dst, p)
			}
			start, equals, escaped = i+1, -1, false
		case query[i] == '=' && equals < 0:
			equals = i
		case query[i] == '%' || query[i] == '+':
			escaped = true
		}
	}
	return dst
}

// unescape decodes a query component. Unlike url.QueryUnescape it keeps a "%"
// that starts no escape, as PHP and JavaScript servers do.
func unescape(s string) string {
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
