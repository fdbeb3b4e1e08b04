package sandbox

import "github.com/countersign/countersign/providers/iexexchanger"

// IEXExchanger names the provider of package iexexchanger.
const IEXExchanger Provider = "iexexchanger"

// IEXExchanger returns a client of the sandbox.
// It has waits of milliseconds and no rate limit, unless opts say otherwise.
func (s *Server) IEXExchanger(opts ...iexexchanger.Option) *iexexchanger.Client {
	return connect(s, IEXExchanger, opts, iexexchanger.New, func(svc *service) iexexchanger.Credentials {
		return iexexchanger.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}
