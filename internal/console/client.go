package console

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const maxAnswerBytes = 256 << 20

// Failure is the body of an answer that is not a success, and the error that a Client makes of it.
type Failure struct {
	Status  int    `json:"-"`
	Message string `json:"error"`
	// Reasons says why a command was refused.
	Reasons []string `json:"reasons"`
}

func (f *Failure) Error() string {
	if len(f.Reasons) == 0 {
		return f.Message
	}
	return f.Message + ": " + strings.Join(f.Reasons, "; ")
}

// Client calls a running console.
type Client struct {
	baseURL, token string
	http           *http.Client
}

// NewClient finds the console that was started with these settings: at the address that it left in
// DataDir, or else at Listen. It makes no request.
func NewClient(settings Settings) (*Client, error) {
	at, found := storedAddress(settings.DataDir)
	if !found {
		var err error
		at, err = configuredAddress(settings)
		if err != nil {
			return nil, err
		}
	}
	token := settings.Token
	if token == "" {
		var err error
		token, err = readToken(settings.DataDir)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("dbsd is not running: it has left no token in %s; start it with dbsd run", settings.DataDir)
		} else if err != nil {
			return nil, err
		}
	}
	return newClient(at, token), nil
}

// NewLinkClient calls the console behind a link as Server.URL gives it.
func NewLinkClient(link string) (*Client, error) {
	base, escaped, _ := strings.Cut(strings.TrimSpace(link), "#token=")
	token, err := url.PathUnescape(escaped)
	if err != nil || token == "" || !fitsHeader(token) || !isURL(base) {
		return nil, errors.New("a console's link looks like http://127.0.0.1:8080/#token=TOKEN")
	}
	return newClient(address{URL: strings.TrimSuffix(base, "/")}, token), nil
}

func configuredAddress(settings Settings) (address, error) {
	at := address{URL: baseURL(settings.Listen, settings.CertFile != "")}
	if strings.HasSuffix(settings.Listen, ":0") {
		return at, fmt.Errorf("dbsd is not running: it has left no address in %s; start it with dbsd run", settings.DataDir)
	}
	if settings.CertFile == "" {
		return at, nil
	}
	rest, err := os.ReadFile(settings.CertFile)
	if err != nil {
		return at, fmt.Errorf("the console's TLS certificate: %w", err)
	}
	for block, rest := pem.Decode(rest); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			at.CertSHA256 = fingerprint(block.Bytes)
			return at, nil
		}
	}
	return at, fmt.Errorf("%s holds no PEM certificate", settings.CertFile)
}

func newClient(at address, token string) *Client {
	// No proxy: the token goes to the console and nowhere else.
	transport := &http.Transport{DisableKeepAlives: true}
	if at.CertSHA256 != "" {
		// The very certificate is known, so its names and its issuer do not matter.
		transport.TLSClientConfig = &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(c tls.ConnectionState) error {
			if fingerprint(c.PeerCertificates[0].Raw) != at.CertSHA256 {
				return errors.New("its certificate is not the configured one")
			}
			return nil
		}}
	}
	return &Client{at.URL, token, &http.Client{
		Transport:     transport,
		Timeout:       commandTimeout + 5*time.Second,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Link is the page's address with the token, ready to open.
func (c *Client) Link() string { return link(c.baseURL, c.token) }

// State fetches the station's state.
func (c *Client) State(ctx context.Context) (*view.State, error) {
	data, err := c.call(ctx, http.MethodGet, "/api/v1/state")
	if err != nil {
		return nil, err
	}
	state := new(view.State)
	if err := json.Unmarshal(data, state); err != nil {
		return nil, fmt.Errorf("what answers at %s is not dbsd: %w", c.baseURL, err)
	}
	return state, nil
}

// Frozen reports whether the station says that its loop has stopped, so that its state is old.
func (c *Client) Frozen(ctx context.Context) bool {
	_, err := c.call(ctx, http.MethodGet, "/healthz")
	failure, answered := errors.AsType[*Failure](err)
	return answered && failure.Status == http.StatusServiceUnavailable
}

// Command gives a verb to one drone, or to all when drone is empty. A refusal is a *Failure.
func (c *Client) Command(ctx context.Context, verb, drone string) error {
	path := "/api/v1/fleet/"
	if drone != "" {
		path = "/api/v1/drones/" + pathSegment(drone) + "/"
	}
	data, err := c.call(ctx, http.MethodPost, path+url.PathEscape(verb))
	if err != nil {
		return err
	}
	var answer commandResponse
	if json.Unmarshal(data, &answer) != nil || !answer.Accepted {
		return fmt.Errorf("what answers at %s is not dbsd", c.baseURL)
	}
	return nil
}

func (c *Client) call(ctx context.Context, method, path string) ([]byte, error) {
	return c.send(ctx, method, path, nil)
}

func (c *Client) send(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.baseURL+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(request)
	if dial := new(net.OpError); errors.As(err, &dial) && dial.Op == "dial" {
		return nil, fmt.Errorf("dbsd is not running at %s (%w); start it with dbsd run", c.baseURL, dial.Err)
	} else if err != nil {
		return nil, fmt.Errorf("no answer from dbsd at %s: %w", c.baseURL, errors.Unwrap(err))
	}
	defer response.Body.Close()
	data, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if err != nil || response.StatusCode == http.StatusOK {
		return data, err
	}
	failure := &Failure{Status: response.StatusCode}
	switch {
	case json.Unmarshal(data, failure) != nil || failure.Message == "":
		failure.Message = "unexpected answer from " + c.baseURL + ": " + response.Status
	case failure.Status == http.StatusUnauthorized:
		failure.Message = "dbsd at " + c.baseURL + " does not take this token; was it started with another config?"
	}
	return nil, failure
}
