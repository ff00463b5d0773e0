package org.mcxplane.sip.dialog;

/** What the dialogs of one communication share. */
public record DialogContext(Mailbox mailbox, DialogHeaders headers, TimerPolicy timers) {}
