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
	"BASE_URL": {"URL", "URI", "HOST", "BASE", "SERVER", "ENDPOINT", "APIURL", "APIHOST", "APIBASE", "APIBASEURL", "APIENDPOINT"},
}

var separators = strings.NewReplacer("_", "", ".", "", "-", "")

// isURL reports whether v chooses a host, so that without it a call goes to the live one.
func isURL(v profile.Variable) bool { return strings.HasSuffix(v.Suffix, "_URL") }

// resembles reports whether name, though not v's, is a misspelling of it or another word for it.
func (p *Provider) resembles(name string, v profile.Variable) (misspelt, synonym bool) {
	right := p.Variable(v.Suffix)
	if name == right || len(name) > 2*len(right) {
		return false, false
	}
	plain, prefix := separators.Replace(strings.ToUpper(name)), separators.Replace(p.Variable(""))
	suffix, ours := strings.CutPrefix(plain, prefix)
	want := separators.Replace(v.Suffix)
	// A slip in a short provider's name is as likely to be another provider's name, and a digit after a variable marks a spare.
	slips := isURL(v) && (ours && strings.TrimRight(suffix, "0123456789") != want || !ours && len(prefix) >= 5)
	misspelt = ours && suffix == want || slips && levenshtein.ComputeDistance(plain, prefix+want) <= 2
	return misspelt, ours && slices.Contains(otherNames[v.Suffix], suffix)
}

// NearMiss finds a variable of the environment that seems meant to choose a host, while the one that does is not set.
func (p *Provider) NearMiss() (found, meant string) {
	for _, v := range p.Variables() {
		if !isURL(v) || p.Env(v.Suffix) != "" {
			continue
		}
		for _, entry := range os.Environ() {
			name, value, _ := strings.Cut(entry, "=")
			if misspelt, synonym := p.resembles(name, v); value != "" && (misspelt || synonym) {
				return name, p.Variable(v.Suffix)
			}
		}
	}
	return "", ""
}
