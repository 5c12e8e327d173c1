package mqttconn

import (
	"bufio"
	"encoding/binary"
	"errors"
	"net"
)

// MaxPacketBytes is the most that is read of one packet. The rest of a longer one is skipped.
const MaxPacketBytes = 256 << 10

// clipped cuts incoming packets to MaxPacketBytes. Paho would either hold up to 256 MB or hang up,
// and after hanging up on a retained message it would meet it again on every connect.
type clipped struct {
	net.Conn
	in *bufio.Reader
	// Of the current packet, header and then pass bytes go to the reader, and skip bytes do not.
	header     []byte
	pass, skip int
	scratch    [5]byte
}

func clip(conn net.Conn) *clipped { return &clipped{Conn: conn, in: bufio.NewReaderSize(conn, 32<<10)} }

func (c *clipped) Read(p []byte) (int, error) {
	if len(c.header) == 0 && c.pass == 0 {
		if err := c.nextPacket(); err != nil {
			return 0, err
		}
	}
	if len(c.header) > 0 {
		n := copy(p, c.header)
		c.header = c.header[n:]
		return n, nil
	}
	n, err := c.in.Read(p[:min(len(p), c.pass)])
	c.pass -= n
	return n, err
}

func (c *clipped) nextPacket() error {
	if _, err := c.in.Discard(c.skip); err != nil {
		return err
	}
	kind, err := c.in.ReadByte()
	if err != nil {
		return err
	}
	length, err := binary.ReadUvarint(c.in)
	if err != nil {
		return err
	}
	if length >= 1<<28 {
		return errors.New("the other side does not speak MQTT")
	}
	c.pass = min(int(length), MaxPacketBytes)
	c.skip = int(length) - c.pass
	c.header = binary.AppendUvarint(append(c.scratch[:0], kind), uint64(c.pass))
	return nil
}
