<?xml version="1.0" encoding="utf-8"?>
<!-- The app of the flag "xr". It is debuggable, so that a job can enter its folder with run-as. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="dev.tilekit.runner" android:versionCode="1">
  <uses-sdk android:minSdkVersion="29" android:targetSdkVersion="32"/>

  <!-- With these, Khronos's loader can find the runtime. -->
  <uses-permission android:name="org.khronos.openxr.permission.OPENXR"/>
  <uses-permission android:name="org.khronos.openxr.permission.OPENXR_SYSTEM"/>
  <queries>
    <provider android:authorities="org.khronos.openxr.runtime_broker;org.khronos.openxr.system_runtime_broker"/>
    <intent><action android:name="org.khronos.openxr.OpenXRRuntimeService"/></intent>
    <intent><action android:name="org.khronos.openxr.OpenXRApiLayerService"/></intent>
  </queries>

  <!-- A script may use the network, as it may under adb's shell. -->
  <uses-permission android:name="android.permission.INTERNET"/>

  <!-- A Quest is reported to start an app that can track hands without asking for its controllers. -->
  <uses-feature android:name="android.hardware.vr.headtracking" android:required="false" android:version="1"/>
  <uses-feature android:name="oculus.software.handtracking" android:required="false"/>
  <uses-permission android:name="com.oculus.permission.HAND_TRACKING"/>

  <application android:label="tilekit" android:hasCode="false" android:debuggable="true" android:extractNativeLibs="true"
      android:allowBackup="false">
    <meta-data android:name="com.oculus.supportedDevices" android:value="all"/>
    <!-- Node starts once in a process, so no change of configuration may create the Activity again. -->
    <activity android:name="android.app.NativeActivity" android:exported="true" android:launchMode="singleTask"
        android:excludeFromRecents="true" android:theme="@android:style/Theme.Black.NoTitleBar.Fullscreen"
        android:configChanges="density|fontScale|keyboard|keyboardHidden|layoutDirection|locale|navigation|orientation|screenLayout|screenSize|smallestScreenSize|touchscreen|uiMode">
      <meta-data android:name="android.app.lib_name" android:value="tilekit_app"/>
      <intent-filter>
        <action android:name="android.intent.action.MAIN"/>
        <category android:name="android.intent.category.LAUNCHER"/>
        <category android:name="org.khronos.openxr.intent.category.IMMERSIVE_HMD"/>
        <category android:name="com.oculus.intent.category.VR"/>
      </intent-filter>
    </activity>
  </application>
</manifest>
