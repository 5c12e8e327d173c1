package console

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"golang.org/x/net/netutil"
)

const (
	maxConnections  = 512
	sendBufferBytes = 64 << 10
	// writeTimeout is how long a client may take over one answer or one event.
	writeTimeout = 15 * time.Second
)

// Server is a listening console.
type Server struct {
	settings Settings
	station  Station
	feed     *feed
	tiles    tiles
	baseURL  string
	loopback bool
	// streamSlots bounds the streams of each role apart, so that viewers cannot crowd out the operator.
	streamSlots map[role]chan struct{}

	http    *http.Server
	stop    context.CancelFunc
	running sync.WaitGroup
	close   func() error
}

// Listen starts serving the station. A daemon holds the lock on DataDir before it calls this.
func Listen(settings Settings, station Station) (*Server, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	if settings.Log == nil {
		settings.Log = slog.New(slog.DiscardHandler)
	}
	s := &Server{settings: settings, station: station, feed: newFeed(station, settings.Player, settings.Log)}
	s.streamSlots = map[role]chan struct{}{viewer: make(chan struct{}, maxStreams), operator: make(chan struct{}, maxStreams)}
	var err error
	s.tiles, err = newTiles(settings.Tiles)
	if err != nil {
		return nil, err
	}
	if settings.Token == "" {
		s.settings.Token, err = loadOrCreateToken(settings.DataDir)
		if err != nil {
			return nil, err
		}
	}
	listener, err := s.bind()
	if err != nil {
		return nil, err
	}
	s.serve(listener)
	return s, nil
}

// bind opens the port and records where it is.
func (s *Server) bind() (net.Listener, error) {
	secure, err := s.settings.tlsConfig()
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", s.settings.Listen)
	if err != nil {
		return nil, fmt.Errorf("the console cannot listen: %w", err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	s.loopback = bound.IP.IsLoopback()
	at := address{URL: baseURL(bound.String(), secure != nil)}
	s.baseURL = at.URL
	listener = netutil.LimitListener(smallBufferListener{listener}, maxConnections)
	if secure != nil {
		listener = tls.NewListener(listener, secure)
		at.CertSHA256 = fingerprint(secure.Certificates[0].Certificate[0])
	} else if !s.loopback {
		s.settings.Log.Warn("the console listens beyond loopback without TLS, so its token crosses the network in the clear")
	}
	if err := at.store(s.settings.DataDir); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

// smallBufferListener keeps send buffers small. The system's own grow to megabytes, in which states
// would queue on a slow link and arrive looking live.
type smallBufferListener struct{ net.Listener }

func (l smallBufferListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.SetWriteBuffer(sendBufferBytes) // the connection works without it
	}
	return conn, err
}

func (s Settings) tlsConfig() (*tls.Config, error) {
	if s.CertFile == "" {
		return nil, nil
	}
	pair, err := tls.LoadX509KeyPair(s.CertFile, s.KeyFile)
	if err != nil {
		return nil, fmt.Errorf("the console's TLS certificate: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, nil
}

func (s *Server) serve(listener net.Listener) {
	ctx, stop := context.WithCancel(context.Background())
	s.stop = stop
	s.close = sync.OnceValue(s.shutDown)
	s.http = &http.Server{
		Handler:        s.handler(),
		BaseContext:    func(net.Listener) context.Context { return ctx },
		ReadTimeout:    10 * time.Second,
		WriteTimeout:   writeTimeout,
		IdleTimeout:    time.Minute,
		MaxHeaderBytes: 32 << 10,
		ErrorLog:       slog.NewLogLogger(s.settings.Log.Handler(), slog.LevelDebug),
	}
	s.running.Go(func() { s.feed.run(ctx) })
	s.running.Go(func() {
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.settings.Log.Error("the console stopped serving", "error", err)
		}
	})
}

// URL is the link to open. It carries the token in its fragment, so print it but do not log it.
func (s *Server) URL() string { return link(s.baseURL, s.settings.Token) }

// BaseURL is the console's address without a secret, such as http://127.0.0.1:8080.
func (s *Server) BaseURL() string { return s.baseURL }

// Close ends every stream, frees the port and withdraws the address. It may be called twice.
func (s *Server) Close() error { return s.close() }

func (s *Server) shutDown() error {
	s.stop()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	err := s.http.Shutdown(ctx)
	if err != nil {
		err = s.http.Close()
	}
	s.running.Wait()
	return errors.Join(err, removeAddress(s.settings.DataDir))
}

// baseURL is how this machine reaches a listening address.
func baseURL(listen string, secure bool) string {
	host, port, _ := net.SplitHostPort(listen)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	u := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}
	if secure {
		u.Scheme = "https"
	}
	return u.String()
}

func link(base, token string) string { return base + "/#token=" + url.PathEscape(token) }
