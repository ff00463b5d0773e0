package org.mcxplane.client.sip;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import javax.sip.header.ViaHeader;
import javax.sip.message.Request;
import org.mcxplane.protocols.sip.TargetDialog;

/**
 * The nodes that serve us. New requests go to one of them until it fails, and then to the next. A dialog stays with
 * the node that has it, since no other knows it. Thread-safe.
 */
public final class Servers {
    /** How long a server may take to accept a connection when there is no other to turn to. */
    private static final Duration LAST_CONNECT_TIME = Duration.ofSeconds(10);

    final List<Server> all;
    final Duration silence;
    private final Map<String, Server> byCallId = new ConcurrentHashMap<>();
    private volatile Server current;

    /**
     * @param addresses resolved, and at least one
     * @param silence how long one may take to answer before another is tried
     */
    public Servers(List<InetSocketAddress> addresses, Duration silence) {
        this.silence = silence;
        all = addresses.stream().distinct().map(Server::new).toList();
        current = all.get(0);
    }

    public boolean areSeveral() {
        return all.size() > 1;
    }

    Server current() {
        return current;
    }

    /** Ours, towards the first that has a route. Connecting a datagram socket only asks the routing table. */
    InetAddress localAddress() throws IOException {
        for (Iterator<Server> each = all.iterator(); ; ) {
            try (DatagramSocket probe = new DatagramSocket()) {
                probe.connect(each.next().address);
                return InetAddress.getByAddress(probe.getLocalAddress().getAddress());
            } catch (IOException | UncheckedIOException noRoute) {
                if (!each.hasNext()) {
                    throw noRoute;
                }
            }
        }
    }

    /** Has new requests go elsewhere, if they go to this one. */
    synchronized void passOver(Server failed) {
        if (failed == current) {
            List<Server> next = new ArrayList<>(all);
            Collections.rotate(next, -1 - all.indexOf(failed));
            current = next.stream()
                    .filter(server -> server != failed && !server.isSuspected())
                    .findFirst()
                    .orElse(next.get(0));
        }
    }

    synchronized void turnTo(Server server) {
        current = server;
    }

    /** The last hope is never given up for being slow. */
    boolean hasOtherThan(Server server) {
        return all.stream().anyMatch(other -> other != server && !other.isSuspected());
    }

    Duration connectTime(Server server) {
        return hasOtherThan(server) ? silence : LAST_CONNECT_TIME;
    }

    void pin(String callId, Server server) {
        if (areSeveral()) {
            byCallId.put(callId, server);
        }
    }

    void unpin(String callId) {
        byCallId.remove(callId);
    }

    /** Where a request of ours goes: to the node of its dialog, or of the dialog that it names (RFC 4538). */
    Server of(Request request) {
        String target = Messages.value(request, TargetDialog.NAME);
        return byCallId.getOrDefault(target == null ? Messages.callId(request) : target.split(";", 2)[0], current);
    }

    Optional<Server> at(InetSocketAddress address) {
        return all.stream().filter(server -> server.address.equals(address)).findFirst();
    }

    boolean trusts(InetAddress peer) {
        return peer.isLoopbackAddress() || on(peer).isPresent();
    }

    /** Who has sent us a request. Its Via tells apart nodes that share a host. */
    Server senderOf(Request request, InetAddress peer) {
        ViaHeader via = (ViaHeader) request.getHeader(ViaHeader.NAME);
        return Optional.ofNullable(NetUtil.createInetAddressFromIpAddressString(via.getHost()))
                .filter(host -> via.getPort() > 0)
                .flatMap(host -> at(new InetSocketAddress(host, via.getPort())))
                .or(() -> on(peer))
                .orElse(current);
    }

    private Optional<Server> on(InetAddress host) {
        return all.stream()
                .filter(server -> server.address.getAddress().equals(host))
                .findFirst();
    }
}
