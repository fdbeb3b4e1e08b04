package sandbox

import "github.com/countersign/countersign/providers/cxpay"

// CXPay names the provider of package cxpay.
const CXPay Provider = "cxpay"

// CXPay returns a client of the sandbox.
// It has waits of milliseconds and no rate limit, unless opts say otherwise.
func (s *Server) CXPay(opts ...cxpay.Option) *cxpay.Client {
	return connect(s, CXPay, opts, cxpay.New, func(svc *service) cxpay.Credentials {
		return cxpay.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}
