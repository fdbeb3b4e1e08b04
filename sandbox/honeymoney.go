package sandbox

import "github.com/countersign/countersign/providers/honeymoney"

// HoneyMoney names the provider of package honeymoney.
const HoneyMoney Provider = "honeymoney"

// HoneyMoney returns a client of the sandbox, with the fixed token.
// It has waits of milliseconds and no rate limit, unless opts say otherwise.
func (s *Server) HoneyMoney(opts ...honeymoney.Option) *honeymoney.Client {
	return connect(s, HoneyMoney, opts, honeymoney.New, func(svc *service) honeymoney.Credentials {
		return honeymoney.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}
