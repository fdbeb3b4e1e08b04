// Package schemes is the one list of the built-in providers. A scheme's name is also that of the provider's spec,
// of its folder under providers/ and of its stand-in.
//
// It imports no provider's package, so explain links no client, and the generator builds before a provider's code exists.
package schemes

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/countersign/countersign/auth"
)

// All returns the scheme of every provider. A new provider adds its line here.
func All() []auth.Scheme {
	return []auth.Scheme{
		auth.IEXExchanger(),
		auth.HoneyMoney(),
		auth.CXPay(),
		auth.WunderTrading(),
		auth.YandexRouting(),
	}
}

// Names returns the providers' names.
func Names() []string {
	var names []string
	for _, s := range All() {
		names = append(names, s.Name)
	}
	return names
}

// Find takes a name in any letter case, with or without spaces and dashes. Its error suggests the nearest name.
func Find(name string) (auth.Scheme, error) {
	plain := strings.NewReplacer(" ", "", "-", "", "_", "").Replace(strings.ToLower(name))
	suggestion, nearest := "", 4
	for _, s := range All() {
		distance := levenshtein.ComputeDistance(plain, s.Name)
		if distance == 0 {
			return s, nil
		}
		if len(plain) >= 2 && strings.HasPrefix(s.Name, plain) {
			distance = 1
		}
		if distance < nearest {
			suggestion, nearest = fmt.Sprintf(" Did you mean %s?", s.Name), distance
		}
	}
	return auth.Scheme{}, fmt.Errorf("unknown provider %q.%s The providers are %s", name, suggestion, strings.Join(Names(), ", "))
}
