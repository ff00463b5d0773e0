package org.mcxplane.media.bearer;

import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.mcxplane.media.settings.BearerKeys;
import org.mcxplane.media.settings.Compression;
import org.mcxplane.protocols.count.Counters;
import org.mcxplane.protocols.rohc.Compressor;
import org.mcxplane.protocols.udp.UdpPacket;

/** The sending end of a bearer, which exists only on its owner and only for one tenure. Any thread may send. */
public final class Transmitter {
    private final BearerDefinition definition;
    private final Counters<BearerCounter> counters;
    private final BooleanSupplier owned;
    private final Optional<Compressor> compressor;
    private volatile Egress egress;
    private volatile boolean closed;

    Transmitter(ActiveBearer bearer, Egress egress, BooleanSupplier owned) {
        this.egress = egress;
        this.owned = owned;
        definition = bearer.definition();
        counters = bearer.counters();
        compressor = definition
                .compression()
                .filter(rohc -> rohc.by() == Compression.By.SERVER)
                .map(rohc -> new Compressor(rohc.channel(), rohc.refresh()));
    }

    /** False for good: the bearer is lost, or another node's. */
    public boolean isOpen() {
        return !closed;
    }

    /** False also while the lease has lapsed. */
    public boolean maySend() {
        return !closed && owned.getAsBoolean();
    }

    boolean isPlainMulticast() {
        return !egress.isTunnel();
    }

    boolean send(InetSocketAddress destination, ByteBuf udpPayload) {
        Egress way = egress;
        if (!way.isTunnel()) {
            return send(way, udpPayload.nioBuffer(), destination, UdpPacket.overhead(definition.address()));
        }
        byte[] packet = inner(destination, udpPayload);
        return compressor
                .map(rohc -> sendCompressed(way, rohc, packet, destination))
                .orElseGet(() -> send(way, ByteBuffer.wrap(packet), destination, 0));
    }

    /** Packets must leave in the order in which they were compressed. */
    private boolean sendCompressed(Egress way, Compressor rohc, byte[] packet, InetSocketAddress destination) {
        synchronized (rohc) {
            boolean sent = send(way, ByteBuffer.wrap(rohc.compress(packet, System.nanoTime())), destination, 0);
            counters.add(BearerCounter.UNCOMPRESSED_BYTES, sent ? packet.length : 0);
            return sent;
        }
    }

    private boolean send(Egress way, ByteBuffer octets, InetSocketAddress destination, int headersToCome) {
        int size = octets.remaining() + headersToCome;
        boolean sent = maySend() && way.send(octets, destination);
        counters.increment(sent ? BearerCounter.PACKETS : BearerCounter.DROPPED);
        counters.add(BearerCounter.SENT_BYTES, sent ? size : 0);
        return sent;
    }

    /** What a tunnel carries for one payload (TS 24.380 annex B). */
    private byte[] inner(InetSocketAddress destination, ByteBuf udpPayload) {
        InetSocketAddress source = new InetSocketAddress(definition.source(), destination.getPort());
        return new UdpPacket(source, destination, udpPayload).octets(definition.get(BearerKeys.TTL));
    }

    /** Closes the socket that served so far. */
    synchronized void move(Egress next) {
        Egress previous = egress;
        egress = next;
        previous.close();
        if (closed) {
            next.close();
        }
    }

    synchronized void close() {
        closed = true;
        egress.close();
    }
}
