package auth

import (
	"net/url"
	"strings"

	"github.com/countersign/countersign/internal/route"
)

// These functions edit a raw query in place of url.Values, which would reorder and re-encode the pairs that are signed.

// locateParam returns the bounds of the last pair with this name.
func locateParam(query, name string) (start, end int, found bool) {
	for end = len(query); end > 0; end = start - 1 {
		start = strings.LastIndexByte(query[:end], '&') + 1
		if pairName, _, _ := strings.Cut(query[start:end], "="); unescape(pairName) == name {
			return start, end, true
		}
	}
	return 0, 0, false
}

// findParam returns the decoded value of the last pair with this name.
func findParam(query, name string) (value string, found bool) {
	start, end, found := locateParam(query, name)
	_, value, _ = strings.Cut(query[start:end], "=")
	return unescape(value), found
}

func repeatsParam(query, name string) bool {
	last, _, _ := locateParam(query, name)
	_, _, found := locateParam(query[:last], name)
	return found
}

// cutParam removes the last pair with this name.
func cutParam(query, name string) (rest string, found bool) {
	start, end, found := locateParam(query, name)
	switch {
	case !found:
		return query, false
	case start == 0:
		return strings.TrimPrefix(query[end:], "&"), true
	}
	return query[:start-1] + query[end:], true
}

// addParam appends a pair, unless there is one with this name.
func addParam(u *url.URL, name, value string) {
	if _, _, found := locateParam(u.RawQuery, name); found {
		return
	}
	separator := "&"
	if u.RawQuery == "" {
		separator = ""
	}
	u.RawQuery += separator + name + "=" + url.QueryEscape(value)
}

// setParam replaces the pairs with this name by one at the end, or by none if value is empty.
func setParam(query, name, value string) string {
	for found := true; found; {
		query, found = cutParam(query, name)
	}
	switch {
	case value == "":
		return query
	case query != "":
		query += "&"
	}
	return query + route.Escape(name) + "=" + route.Escape(value)
}
