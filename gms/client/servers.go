package client

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

func (c *Client) lastLeader() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.leader
}

func (c *Client) noteAnswer(address string, took time.Duration, isWrite bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.leader = address
	if isWrite {
		c.took[address] = took
	}
}

// timeoutFor returns how long the first try waits for a server. It allows twice what the last
// write there took, so that on a slow cluster each write does not begin with a try that times
// out.
func (c *Client) timeoutFor(address string) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return max(c.config.RetryAfter, 2*c.took[address])
}

func (c *Client) knownServers() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.servers
}

func (c *Client) knownEpoch() *uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return proto.Uint64(c.epoch)
}

// updateMembers records the members that an answer names, so that the client follows a change
// of members.
func (c *Client) updateMembers(members *pb.Members) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if members.GetEpoch() <= c.epoch {
		return
	}
	c.epoch, c.servers = members.Epoch, nil
	for _, m := range members.Members {
		c.servers = append(c.servers, m.Address)
	}
	for _, address := range c.config.Servers {
		if !slices.Contains(c.servers, address) {
			c.servers = append(c.servers, address)
		}
	}
}
