package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	hm "github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/sandbox"
)

func TestPayoutsCannotExceedTheBalance(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	client := box.HoneyMoney()
	require.NoError(t, box.SetBalance(sandbox.HoneyMoney, "204.00")) // 8,000 RUB is 102 USDT with the commission
	_, err := client.CreatePayout(ctx, payout("16001"))
	require.ErrorIs(t, err, auth.ErrValidation)
	require.ErrorContains(t, err, "Insufficient balance")
	assert.Empty(t, box.Ledger())

	first, second := must(client.CreatePayout(ctx, payout("8000")))(t), must(client.CreatePayout(ctx, payout("8000")))(t)
	_, err = client.CreatePayout(ctx, payout("80"))
	require.ErrorIs(t, err, auth.ErrValidation, "the pending pay-outs hold all of it")

	require.NoError(t, box.Complete(ctx, sandbox.HoneyMoney, fmt.Sprint(first.ID)))
	require.NoError(t, box.Fail(ctx, sandbox.HoneyMoney, fmt.Sprint(second.ID)))
	_, err = client.WithdrawBalance(ctx, hm.BalanceWithdrawalRequest{Account: "wallet", Amount: hm.MustDecimal("102.01")})
	require.ErrorIs(t, err, auth.ErrValidation)
	must(client.WithdrawBalance(ctx, hm.BalanceWithdrawalRequest{Account: "wallet", Amount: hm.MustDecimal("102")}))(t)
	assert.Equal(t, "0.00", must(client.GetBalance(ctx))(t).Balance.String())

	assert.Equal(t, 204, control(t, box, "balance/honeymoney/1000000"))
	must(client.CreatePayout(ctx, payout("8000000")))(t)
	assert.Equal(t, 400, control(t, box, "balance/honeymoney/plenty"))
	assert.Equal(t, 400, control(t, box, "balance/cxpay/1"))
}

func TestTPayGivesItsPage(t *testing.T) {
	page := must(sandbox.Start(t).HoneyMoney().CreateTPayPayIn(t.Context(), hm.TPayPayInRequest{Currency: "RUB", Amount: hm.MustDecimal("100")}))(t)
	assert.Equal(t, fmt.Sprint("https://tpay.invalid/", page.ID), page.PaymentPageURL)
}

func TestADecidedAppealCannotBeCancelled(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	client := box.HoneyMoney()
	payIn := must(client.CreateCardPayIn(ctx, hm.PayInRequest{Currency: "RUB", Amount: hm.MustDecimal("100")}))(t)
	receipt := []hm.File{{Name: "receipt.png", Reader: strings.NewReader("image")}}
	id := must(client.CreateAppeal(ctx, hm.AppealRequest{TransactionID: payIn.ID, Amount: payIn.Amount, Images: receipt}))(t).ID
	require.NoError(t, box.Complete(ctx, sandbox.HoneyMoney, fmt.Sprint(id)))
	require.ErrorIs(t, client.CancelAppeal(ctx, id), auth.ErrValidation)
	assert.Equal(t, hm.AppealStatusSuccess, must(client.GetAppeal(ctx, id))(t).Status)
}
