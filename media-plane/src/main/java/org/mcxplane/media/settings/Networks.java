package org.mcxplane.media.settings;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;

/** A set of IP addresses, written as a list of addresses and CIDR blocks. */
public final class Networks {
    private final List<Block> blocks;

    private record Block(InetAddress base, int hostBits) {
        boolean contains(InetAddress address) {
            return address.getAddress().length == base.getAddress().length
                    && network(address).equals(network(base));
        }

        private BigInteger network(InetAddress address) {
            return new BigInteger(1, address.getAddress()).shiftRight(hostBits);
        }
    }

    private Networks(List<Block> blocks) {
        this.blocks = blocks;
    }

    static Networks parse(String text) {
        return new Networks(Arrays.stream(text.split("\\s*,\\s*|\\s+", -1))
                .map(Networks::block)
                .toList());
    }

    private static Block block(String text) {
        String[] parts = text.split("/", 2);
        InetAddress base = NetUtil.createInetAddressFromIpAddressString(parts[0]);
        if (base == null) {
            throw new IllegalArgumentException("not an IP address");
        }
        int bits = base.getAddress().length * Byte.SIZE;
        int prefix = parts.length == 1 ? bits : Integer.parseInt(parts[1]);
        if (prefix < 0 || prefix > bits) {
            throw new IllegalArgumentException("not a prefix length");
        }
        return new Block(base, bits - prefix);
    }

    public boolean contains(InetAddress address) {
        return blocks.stream().anyMatch(block -> block.contains(address));
    }

    /** False for anything but an address literal: no name is looked up. */
    public boolean contains(String literal) {
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(literal);
        return address != null && contains(address);
    }
}
