package sandbox

import "github.com/countersign/countersign/providers/wundertrading"

// WunderTrading names the provider of package wundertrading.
const WunderTrading Provider = "wundertrading"

// WunderTrading returns a client of the sandbox.
// It has waits of milliseconds and no rate limit, unless opts say otherwise.
func (s *Server) WunderTrading(opts ...wundertrading.Option) *wundertrading.Client {
	return connect(s, WunderTrading, opts, wundertrading.New, func(svc *service) wundertrading.Credentials {
		return wundertrading.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}
