package provider

import (
	"os"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/countersign/countersign/internal/profile"
)

// otherNames are what people call a variable when they write its name from memory, without the underscores.
var otherNames = map[string][]string{
	"BASE_URL":  {"URL", "URI", "HOST", "BASE", "SERVER", "ENDPOINT", "APIURL", "APIHOST", "APIBASE", "APIBASEURL", "APIENDPOINT"},
	"TOKEN_URL": {"AUTHURL", "OAUTHURL", "OAUTHTOKENURL", "TOKENENDPOINT"},
}

var separators = strings.NewReplacer("_", "", ".", "", "-", "")

// isURL reports whether v chooses a host, so that without it a call goes to the live one.
func isURL(v profile.Variable) bool { return strings.HasSuffix(v.Suffix, "_URL") }

// resembles reports whether name, though not v's, is surely a misspelling of it, or may be meant for it.
// What only may be is as likely a spare or another service's, if v is set too.
func (p *Provider) resembles(name string, v profile.Variable) (misspelt, maybe bool) {
	right := p.Variable(v.Suffix)
	if name == right || len(name) > 2*len(right) {
		return false, false
	}
	plain, prefix := separators.Replace(strings.ToUpper(name)), separators.Replace(p.Variable(""))
	suffix, ours := strings.CutPrefix(plain, prefix)
	want := separators.Replace(v.Suffix)
	slip := func() bool { return levenshtein.ComputeDistance(plain, prefix+want) <= 2 }
	switch short, sameEnd := strings.CutSuffix(plain, want); {
	case !isURL(v), ours && suffix == want:
		return ours && suffix == want, false
	case !ours: // a slip in a short provider's name is as likely to be another provider's name
		return false, len(prefix) >= 5 && slip() || sameEnd && len(short) >= 5 && strings.HasPrefix(prefix, short)
	case strings.HasPrefix(suffix, want): // a digit after a variable marks a spare
		return false, strings.TrimRight(suffix, "0123456789") != want && slip()
	}
	return slip(), slices.Contains(otherNames[v.Suffix], suffix)
}

// NearMiss finds a variable of the environment that seems meant to choose a host, while the one that does is not set.
func (p *Provider) NearMiss() (found, meant string) {
	for _, v := range p.Variables() {
		if !isURL(v) || p.Env(v.Suffix) != "" {
			continue
		}
		for _, entry := range os.Environ() {
			name, value, _ := strings.Cut(entry, "=")
			if misspelt, maybe := p.resembles(name, v); value != "" && (misspelt || maybe) {
				return name, p.Variable(v.Suffix)
			}
		}
	}
	return "", ""
}
