// What the page and the workers say to each other. All of it must survive structured cloning.
type Failure = { error: string };

interface DeviceEntry {
  name: string;
  eyeBuffer?: import('tilekit').Size;
}

/** A name from the list, or the bytes of a profile that was dropped. */
type ChosenDevice = string | Uint8Array;

interface PassRequest {
  device: ChosenDevice;
  pass: import('tilekit').PassDescription;
}

type PassAnswer = import('tilekit').TileAdvice & {
  pictures: string[];
  /** The most that can be reserved, and the count of tiles with no reserve. */
  heapBytes: number;
  countWithoutReserve: number;
};

type ReportView = 'audit' | 'plan' | 'findings' | 'report';

interface ReportRequest {
  device: ChosenDevice;
  /** Default: the first that suits the file. */
  view?: ReportView;
}

interface ReportAnswer {
  view: ReportView;
  views: ReportView[];
  /** A whole page, which runs nothing and loads nothing. */
  html: string;
}

interface Bridge {
  devices(): Promise<DeviceEntry[] | Failure>;
  explore(request: PassRequest): Promise<PassAnswer | Failure>;
  /** From a file's first bytes. */
  isProfile(head: Uint8Array): Promise<boolean>;
  /** The name of the GPU that a profile was recorded on. */
  profiledGpu(profile: Uint8Array): Promise<{ gpu: string } | Failure>;
  beginFile(name: string): Promise<void>;
  appendToFile(bytes: Uint8Array): Promise<void>;
  report(request: ReportRequest): Promise<ReportAnswer | Failure>;
}

/** contextBridge makes this global, and a script that declares the name again does not run at all. */
declare const explorer: Bridge;
