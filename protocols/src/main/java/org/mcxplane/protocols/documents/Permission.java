package org.mcxplane.protocols.documents;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;

/**
 * Whether a user may send to a target, and how much at once (TS 24.582 6.1.1.1 and 6.1.2.4, TS 24.282 11.1). Client and
 * server both ask here. Limits are inclusive.
 */
public final class Permission {
    private final @Nullable WarningCode refusal;
    private final List<Limit> limits;
    private final long maxOctets;

    private record Limit(OptionalLong octets, WarningCode whenOver) {
        long max() {
            return octets.orElse(Long.MAX_VALUE);
        }
    }

    private Permission(@Nullable WarningCode refusal, Limit... limits) {
        this.refusal = refusal;
        this.limits = List.of(limits);
        maxOctets = this.limits.stream().mapToLong(Limit::max).min().orElse(Long.MAX_VALUE);
    }

    /** For what another function has judged, or will. */
    public static Permission unrestricted() {
        return new Permission(null);
    }

    /** What the sender's own profile and the service configuration allow. See also {@link #toReceive}. */
    public static Permission oneToOne(
            Service service, UserProfile sender, McdataId target, ServiceConfiguration configuration) {
        if (!sender.mayTransmit()) {
            return new Permission(mayNotTransmit(service));
        }
        return allows(sender.allowedTargets(), target)
                ? oneToOneLimits(service, sender, configuration)
                : new Permission(WarningCode.TARGET_NOT_AUTHORISED);
    }

    /** What the called user of a one-to-one session may send in it. Its list of targets is for whom it may call. */
    public static Permission toReply(UserProfile called, ServiceConfiguration configuration) {
        return called.mayTransmit()
                ? oneToOneLimits(Service.SDS_SESSION, called, configuration)
                : new Permission(WarningCode.TRANSMIT_NOT_AUTHORISED);
    }

    /** What the service configuration alone allows one-to-one: the sender's profile is its own function's to apply. */
    public static Permission inService(Service service, ServiceConfiguration configuration) {
        return new Permission(null, serviceLimit(service, configuration));
    }

    private static Permission oneToOneLimits(Service service, UserProfile sender, ServiceConfiguration configuration) {
        return new Permission(
                null,
                new Limit(sender.maxOneToOneOctets(), WarningCode.ONE_TO_ONE_REQUEST_TOO_LARGE),
                serviceLimit(service, configuration));
    }

    private static Limit serviceLimit(Service service, ServiceConfiguration configuration) {
        return service == Service.FILE_DISTRIBUTION
                ? new Limit(configuration.maxFileOctets(), WarningCode.ONE_TO_ONE_FILE_TOO_LARGE)
                : new Limit(configuration.maxSdsOctets(), WarningCode.ONE_TO_ONE_SDS_TOO_LARGE);
    }

    /** What the profile of a one-to-one recipient allows. A session or a tunnel needs both users to be able to transmit. */
    public static Permission toReceive(Service service, UserProfile recipient, McdataId sender) {
        if (!allows(recipient.allowedOriginators(), sender)) {
            return new Permission(WarningCode.ORIGINATOR_NOT_AUTHORISED);
        }
        return new Permission(service.isOneShot() || recipient.mayTransmit() ? null : mayNotTransmit(service));
    }

    private static WarningCode mayNotTransmit(Service service) {
        return service == Service.SDS_SESSION
                ? WarningCode.ONE_TO_ONE_SESSION_NOT_AUTHORISED
                : WarningCode.TRANSMIT_NOT_AUTHORISED;
    }

    /** What the group document allows. Affiliation is the server's to check. */
    public static Permission inGroup(Service service, McdataId sender, Group group) {
        if (group.disabled()) {
            return new Permission(WarningCode.GROUP_DISABLED);
        }
        if (group.preconfiguredOnly()) {
            return new Permission(WarningCode.PRECONFIGURED_GROUP);
        }
        Group.Member member = group.members().get(sender);
        if (member == null) {
            return new Permission(WarningCode.NOT_GROUP_MEMBER);
        }
        return new Permission(
                refusalOfMember(service, group, member),
                new Limit(member.maxRequestOctets(), WarningCode.GROUP_REQUEST_TOO_LARGE),
                service == Service.FILE_DISTRIBUTION
                        ? new Limit(group.files().maxOctets(), WarningCode.GROUP_FILE_TOO_LARGE)
                        : new Limit(group.shortData().maxOctets(), WarningCode.GROUP_SDS_TOO_LARGE));
    }

    private static @Nullable WarningCode refusalOfMember(Service service, Group group, Group.Member member) {
        boolean file = service == Service.FILE_DISTRIBUTION;
        Group.Offering offering = file ? group.files() : group.shortData();
        if (!offering.allowed()) {
            return file ? WarningCode.GROUP_FD_NOT_ALLOWED : WarningCode.GROUP_SDS_NOT_ALLOWED;
        }
        if (!offering.supported()) {
            return file ? WarningCode.GROUP_FD_NOT_SUPPORTED : WarningCode.GROUP_SDS_NOT_SUPPORTED;
        }
        if (member.mayTransmit()) {
            return null;
        }
        return service.isOneShot()
                ? WarningCode.GROUP_TRANSMIT_NOT_AUTHORISED
                : WarningCode.GROUP_SESSION_NOT_AUTHORISED;
    }

    private static boolean allows(Set<McdataId> list, McdataId user) {
        return list.isEmpty() || list.contains(user);
    }

    /** Why the user may not send at all; empty if it may. */
    public Optional<WarningCode> refusal() {
        return Optional.ofNullable(refusal);
    }

    /** Why the user may not send an SDS or a file of this size; empty if it may. */
    public Optional<WarningCode> refusal(long octets) {
        return refusal()
                .or(() -> limits.stream()
                        .filter(limit -> octets > limit.max())
                        .map(Limit::whenOver)
                        .findFirst());
    }

    /** The tightest limit, or {@link Long#MAX_VALUE}. It means nothing if there is a {@link #refusal()}. */
    public long maxOctets() {
        return maxOctets;
    }
}
