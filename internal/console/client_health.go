package console

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// NewProbeClient is NewLinkClient for Health alone, which needs no token.
func NewProbeClient(link string) (*Client, error) {
	base, _, _ := strings.Cut(strings.TrimSpace(link), "#")
	if !isURL(base) {
		return nil, errors.New("a console's address looks like http://127.0.0.1:8080")
	}
	return newClient(address{URL: strings.TrimSuffix(base, "/")}, ""), nil
}

// Health returns nil if the station answers and its loop runs.
func (c *Client) Health(ctx context.Context) error {
	answer, err := c.call(ctx, http.MethodGet, "/healthz")
	if failure, answered := errors.AsType[*Failure](err); answered && failure.Status == http.StatusServiceUnavailable {
		return fmt.Errorf("the station at %s answers, but its loop has stopped", c.baseURL)
	}
	if err == nil && string(answer) != "ok\n" {
		return fmt.Errorf("what answers at %s is not dbsd", c.baseURL)
	}
	return err
}
