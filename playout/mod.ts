/**
 * Playout: a channel that stays on air, with layers, playlists, an as-run log and a monitor page.
 *
 * @module
 */
export type { Placement } from "../media/arrange.ts";
export type { AsRunEntry } from "./as-run.ts";
export { Channel, type ChannelOptions } from "./channel.ts";
export type { PlaylistItem, TitleCue } from "./item.ts";
export type { Layer, LayerSource, LayerStatus, LoadOptions, TakeOptions, When } from "./layer.ts";
export { type Monitor, monitor, type MonitorOptions } from "./monitor/server.ts";
export type { Output } from "./output.ts";
export { Playlist, type PlaylistFault, type PlaylistOptions } from "./playlist.ts";
export type { PlayerStatus } from "./stage.ts";
export type { Ending } from "./take.ts";
export type { Transition } from "./transition.ts";
