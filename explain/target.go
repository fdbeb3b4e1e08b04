package explain

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
)

func (s *subject) pathMistakes() []mistake {
	var all []mistake
	fix := "Sign the whole path, from its first slash and without the host."
	if s.scheme.Path != nil {
		fix = "Sign the path as sent from /v1 on, without the host or a deployment stage."
	}
	signedAs := func(path, detail string) {
		all = append(all, mistake{Finding{PathPrefix, detail, fix}, func(w *signing) { w.Path = path }})
	}
	path := s.right.Path
	signedAs(strings.TrimPrefix(path, "/"), "The path was signed without its first slash.")
	for cut, dropped := 1, 0; dropped < 3; dropped++ {
		next := strings.IndexByte(path[min(cut, len(path)):], '/')
		if next < 0 {
			break
		}
		cut += next + 1
		signedAs(path[cut-1:], "The path was signed without "+path[:cut-1]+".")
		signedAs(path[cut:], "The path was signed without "+path[:cut]+".")
	}
	for _, prefix := range []string{"/api/v3", "/v1", "/open_api", "/vrs"} {
		signedAs(prefix+path, "The path was signed with "+prefix+" in front, but sent without.")
	}
	sent := s.request.URL.EscapedPath()
	if strings.HasPrefix(s.request.RequestURI, "/") {
		sent, _, _ = strings.Cut(s.request.RequestURI, "?")
	}
	if sent = strings.TrimRight(sent, "/"); s.scheme.Path != nil && sent != path {
		signedAs(sent, "The path was signed with its deployment stage.")
	}
	if host := s.request.Host; host != "" {
		for _, origin := range []string{"https://" + host, "http://" + host, host} {
			signedAs(origin+path, "The path was signed with the host in front.")
		}
	}

	slashFix := "Sign the path exactly as it is sent."
	if s.scheme.Path != nil {
		slashFix = "Sign the path without a trailing slash."
	}
	if strings.HasSuffix(path, "/") {
		return append(all, mistake{Finding{TrailingSlash, "The path was sent with a trailing slash but signed without.", slashFix},
			func(w *signing) { w.Path = strings.TrimSuffix(w.Path, "/") }})
	}
	return append(all, mistake{Finding{TrailingSlash, "The path was signed with a trailing slash.", slashFix}, func(w *signing) { w.Path += "/" }})
}

// queryRules says how each scheme that does not sign the query as sent wants it.
var queryRules = map[string]string{
	"iexexchanger": "Percent-encode every name and value by RFC 3986 (a space is %20), sort the whole name=value pairs and join them with &.",
	"cxpay":        "Sort the parameters by name and sign them decoded, as name=value joined with &.",
}

func (s *subject) queryMistakes() []mistake {
	fix, canonical := queryRules[s.scheme.Name]
	markFix := "Sign the query on its own line, without a question mark."
	if !canonical {
		fix = "Sign the query exactly as it is sent: build it once and use those bytes for both."
		markFix = "Sign a question mark between the path and the query, and none if there is no query."
	}
	mark := func(detail string, change func(*auth.Message)) mistake {
		return mistake{Finding{QuestionMark, detail, markFix}, func(w *signing) { w.late = change }}
	}
	var all []mistake
	if decoded, err := url.PathUnescape(s.right.Path); err == nil && decoded != s.right.Path {
		all = append(all, mistake{Finding{QueryEncoding, "The path was signed decoded.", "Sign the path percent-encoded, as it is sent."},
			func(w *signing) { w.Path, _ = url.PathUnescape(w.Path) }})
	}
	if canonical {
		all = append(all, mark("The query was signed with a question mark in front.", func(m *auth.Message) { m.Query = "?" + m.Query }))
	}
	if s.request.URL.RawQuery == "" {
		return append(all, mark("A question mark was signed though there is no query.", func(m *auth.Message) { m.Path += "?" }))
	}

	all = append(all, mistake{Finding{QueryMissing, "The query was not signed.", fix}, func(w *signing) {
		w.late = func(m *auth.Message) { m.Query = "" }
	}})
	pairs := strings.Split(s.request.URL.RawQuery, "&")
	for i, pair := range pairs[:min(len(pairs), 20)] {
		if name, _, _ := strings.Cut(pair, "="); len(pairs) > 1 {
			rest := strings.Join(slices.Delete(slices.Clone(pairs), i, i+1), "&")
			if canonical {
				rest = string(s.scheme.Query(nil, rest))
			}
			all = append(all, mistake{Finding{QueryMissing, "The query was signed without " + name + ".", fix}, func(w *signing) { w.Query = rest }})
		}
	}
	for _, o := range orders(len(pairs)) {
		all = append(all, mistake{Finding{QueryOrder, "The query was signed " + o.name + ".", fix}, func(w *signing) { w.order = o.sort }})
	}
	for _, e := range encodings {
		all = append(all, mistake{Finding{QueryEncoding, "The query was signed " + e.name + ".", fix}, func(w *signing) { w.encode = e.encode }})
	}
	if canonical {
		return append(all,
			mark("The query was signed as part of the path.", func(m *auth.Message) { m.Path, m.Query = m.Path+"?"+m.Query, "" }),
			mark("The query was signed as part of the path too.", func(m *auth.Message) { m.Path += "?" + s.request.URL.RawQuery }))
	}
	return append(all, mark("The query was signed without its question mark.", func(m *auth.Message) { m.Path, m.Query = m.Path+m.Query, "" }))
}

// query builds the query that way signs. What way leaves open is done as the scheme does it.
func (s *subject) query(way *signing) string {
	pairs := strings.Split(s.request.URL.RawQuery, "&")
	encode := way.encode
	if encode == nil && s.scheme.Query != nil {
		encode = func(pair string) string { return string(s.scheme.Query(nil, pair)) }
	}
	if way.order != nil {
		way.order(pairs)
	} else if s.scheme.Name == "cxpay" {
		sortByName(pairs)
	}
	for i := 0; encode != nil && i < len(pairs); i++ {
		pairs[i] = encode(pairs[i])
	}
	if way.order == nil && s.scheme.Name == "iexexchanger" {
		slices.Sort(pairs)
	}
	return strings.Join(pairs, "&")
}

type order struct {
	name string
	sort func(pairs []string)
}

func orders(pairs int) []order {
	all := []order{
		{"in the order sent", func([]string) {}},
		{"sorted by name", sortByName},
		{"sorted by whole pair", slices.Sort[[]string]},
		{"in reverse order", slices.Reverse[[]string]},
	}
	permutations := map[int]int{3: 6, 4: 24}[pairs]
	for n := 1; n < permutations; n++ {
		all = append(all, order{"in another order", func(p []string) {
			for i, digits := 0, n; i < len(p); i, digits = i+1, digits/(len(p)-i) {
				j := i + digits%(len(p)-i)
				p[i], p[j] = p[j], p[i]
			}
		}})
	}
	return all
}

func sortByName(pairs []string) {
	name := func(pair string) string { name, _, _ := strings.Cut(pair, "="); return decode(name) }
	slices.SortStableFunc(pairs, func(a, b string) int { return strings.Compare(name(a), name(b)) })
}

var percentEscape = regexp.MustCompile(`%[0-9A-F]{2}`)

var encodings = []struct {
	name   string
	encode func(pair string) string
}{
	{"as it was sent", func(pair string) string { return pair }},
	{"decoded", decode},
	{"decoded, with + left in place of spaces", func(pair string) string { return decode(strings.ReplaceAll(pair, "+", "%2B")) }},
	{"encoded by RFC 3986", reencode("+", "%20")},
	{"form-encoded, with + for a space", reencode()},
	{"form-encoded, as URLSearchParams does", reencode("%2A", "*", "~", "%7E")},
	{"form-encoded, as PHP's http_build_query does", reencode("~", "%7E")},
	{"with ! ' ( ) * unencoded, as encodeURIComponent does", reencode("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*")},
	{"with its brackets unencoded", reencode("+", "%20", "%5B", "[", "%5D", "]")},
	{"with its commas unencoded", reencode("+", "%20", "%2C", ",")},
	{"with its slashes unencoded", reencode("+", "%20", "%2F", "/")},
	{"with %2C for its commas", strings.NewReplacer(",", "%2C").Replace},
	{"with commas for %2C", strings.NewReplacer("%2C", ",", "%2c", ",").Replace},
	{"with %20 for +", strings.NewReplacer("+", "%20").Replace},
	{"with + for %20", strings.NewReplacer("%20", "+").Replace},
	{"with lower-case escapes", func(pair string) string {
		return percentEscape.ReplaceAllStringFunc(reencode("+", "%20")(pair), strings.ToLower)
	}},
	{"encoded twice", strings.NewReplacer("%", "%25").Replace},
}

func decode(text string) string {
	if decoded, err := url.QueryUnescape(text); err == nil {
		return decoded
	}
	return text
}

// reencode form-encodes a pair's name and value afresh, and then makes the replacements.
func reencode(replacements ...string) func(string) string {
	replacer := strings.NewReplacer(replacements...)
	return func(pair string) string {
		name, value, _ := strings.Cut(pair, "=")
		return replacer.Replace(url.QueryEscape(decode(name)) + "=" + url.QueryEscape(decode(value)))
	}
}
